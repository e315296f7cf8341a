//! What a column can hold, and the headers that say so.

/// [`ROLE_TABLE`] says what each holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Job,
    Machine,
    Duration,
    Step,
    Due,
    Release,
    Weight,
    Priority,
    Known,
    Actual,
    ActualStart,
    ActualEnd,
    Part,
    Quantity,
    PieceTime,
    Total,
    Rate,
    Base,
    Basis,
    Status,
    Completed,
    Left,
    Percent,
    Remaining,
    Lead,
    Vendor,
    Setup,
    Family,
    Wait,
    Task,
    Predecessor,
    Successor,
    Needs,
    Parent,
    Assembly,
    ParentAssembly,
    Stage,
    MachineName,
    ShopStart,
    Now,
    Shifts,
    MachineShifts,
    Weekday,
    Shift,
    Days,
    Opens,
    Closes,
    Holidays,
    Centre,
    Members,
    Count,
    Alternative,
    MachineTime,
    RanOn,
    Mounted,
    From,
    To,
    Changeover,
    Detail,
    // These are recognised, but are no part of a shop.
    ExpectedArrival,
    Queue,
}

pub struct RoleEntry {
    pub role: Role,
    name: &'static str,
    about: &'static str,
    /// In lower case, without spaces or accents. Those after a `|` count only where none before it
    /// is in the table. Any of them may have the endings and beginnings in `headers`.
    pub headers: &'static str,
}

const fn role(
    role: Role,
    name: &'static str,
    about: &'static str,
    headers: &'static str,
) -> RoleEntry {
    RoleEntry { role, name, about, headers }
}

/// In the order of [`Role`].
#[rustfmt::skip]
pub const ROLE_TABLE: &[RoleEntry] = &[
    role(Role::Job, "job", "the job or order that the row belongs to",
        "job jobs workorder wo productionorder prodorder manufacturingorder mo shoporder joborder \
         fertigungsauftrag produktionsauftrag fa aufnr of odp odl commessa \
         | order orders auftrag auftrags | lot batch los ot commande pedido travail trabajo lavoro trabalho"),
    role(Role::Machine, "machine", "the machine or work centre",
        "machine machines mach maschine maschinen | workcentre workcenter workctr wc workstation \
         resource arbeitsplatz arbeitsplatzes arbpl ressource machinecenter machinecentre cdl \
         manufacturingworkcenter | requiredmachine machinetype workstationtype wcvendor \
         machinegroup station equipment anlage betriebsmittel | centre center resourcegroup resourcegrp \
         machinepool maschinengruppe maschinentyp workcentres workcenters resources"),
    role(Role::Duration, "duration", "how long the operation is expected to take",
        "duration dur processingtime processtime proctime processingduration runtime operationtime \
         optime machinetime machiningtime worktime expectedtime plannedtime estimatedtime esttime \
         standardtime stdtime dauer bearbeitungszeit bearbeitungsdauer laufzeit vorgabezeit \
         sollzeit planzeit vorgangsdauer arbeitszeit prozesszeit fertigungszeit vgw02 \
         timerequired machinestime \
         | time zeit expected processing run pt \
         durationexpected prodtime productiontime | prodstandard"),
    role(Role::Step, "step", "the operation's place in its route",
        "step schritt arbeitsschritt | sequence seq oprseq operseq opno opnr opnum operationno operationnumber \
         routingstep routestep processstep steporder sequenceorder seqorder processorder \
         processingorder routeorder reihenfolge folge arbeitsfolge afo avo vorgangsnummer vorgangsnr \
         vornr"),
    role(Role::Due, "due", "when the job is promised",
        "due duedate duetime dueby dueat dueon duedatetime deadline termin liefertermin fallig \
         falligkeit falligkeitsdatum falligam endtermin reqduedate | deliverydate delivery promisedate \
         promiseddate promised requireddate requiredby needby needbydate needdate shipdate \
         lieferdatum fertigstellungstermin eckendtermin eckende wunschtermin gltrp \
         basicfinishdate basicenddate basicfindate delai delaidelivraison plazo plazodeentrega \
         prazo prazodeentrega requireddeliverydate requesteddeliverydate promiseddeliverydate"),
    role(Role::Release, "release", "when the job can start",
        "release releasedate releasetime releaseat readytime readydate ready earlieststart \
         earlieststartdate earlieststarttime freigabe freigabedatum freigabetermin \
         fruhesterstart fruhesterbeginn | arrival arrivaltime arrivaldate available availablefrom \
         materialready ankunft ankunftszeit verfugbarab starttermin eckstarttermin \
         | startdate startdatum startafter"),
    role(Role::Weight, "weight", "what the job's lateness costs",
        "weight tardinessweight priorityweight gewicht gewichtung"),
    role(Role::Priority, "priority", "a rank from which weights are made",
        "priority prio prioritat dringlichkeit"),
    role(Role::Known, "known", "when planners hear of the job", "known knownat bekannt bekanntab"),
    role(Role::Actual, "actual", "how long it really took, for replays",
        "actual actualtime actualduration actualruntime durationactual timeactual istzeit istdauer"),
    role(Role::ActualStart, "actual-start", "when the operation really started",
        "actualstart actualstartdate actualstarttime actstart startactual started startedat \
         startedon iststart istbeginn iststartdatum iststartzeit iststarttermin begonnen gestartet"),
    role(Role::ActualEnd, "actual-end", "when it really ended",
        "actualend actualenddate actualendtime actualfinish actualfinishdate actualfinishtime \
         actend actfinish endactual finishactual finished finishedat finishedon ended completedat \
         completedon istende istendedatum istendezeit istendtermin beendet"),
    role(Role::Part, "part", "what is made, which joins orders to routings",
        "part product item article artikel teil teile produkt sku jobtype producttype parttype \
         sachnummer matnr itemtomanufacture productionitem | routing route arbeitsplan | material"),
    role(Role::Quantity, "quantity", "how many pieces the job makes",
        "quantity qty menge stuckzahl auftragsmenge inputquantity forquantity gamng mgvrg \
         orderedqty orderedquantity requiredqty requiredquantity productionquantity targetqty \
         targetquantity \
         qtytomanufacture prodqty makequantity makeqty runqty quantitytoproduce vorgangsmenge | losgrosse lotsize batchsize | pieces pcs anzahl"),
    role(Role::PieceTime, "piece-time", "the time for one piece, multiplied by the quantity",
        "piecetime unittime cycletime stuckzeit einzelzeit te taktzeit zykluszeit durationper"),
    role(Role::Total, "total", "a duration that holds the setup already", ""),
    role(Role::Rate, "rate", "pieces an hour, in place of a time",
        "pph uph runrate productionrate prodrate outputrate hourlyoutput throughput ausbringung cadence \
         cadencia cadenza"),
    role(Role::Base, "base-quantity", "how many pieces a piece time is for",
        "basequantity baseqty perquantity perqty basismenge bezugsmenge bmsch"),
    role(Role::Basis, "time-basis", "what each row's time is: min/part, parts/hr, fixed hours",
        "runmethod stdformat standardformat ratetype runbasis timebasis ratebasis"),
    role(Role::Status, "status", "open, in process, complete or cancelled",
        "status state stat sts wostatus workorderstatus mostatus prodstatus productionstatus routingstatus \
         stepstatus operstatus systemstatus sysstatus auftragsstatus vorgangsstatus zustand \
         arbeitsplanstatus"),
    role(Role::Completed, "completed-quantity", "how many pieces have been through the step",
        "completedqty completedquantity qtycomplete qtycompleted quantitycomplete \
         quantitycompleted completeqty qtydone quantitydone doneqty donequantity qtyproduced \
         quantityproduced producedqty producedquantity finishedqty finishedquantity qtyfinished \
         manufacturedqty goodqty qtygood goodquantity confirmedqty confirmedquantity \
         confirmedyield yieldqty actrunqty piecesdone piecescomplete piecescompleted \
         postedoutputquantity completedpieces lmnga fertiggestelltemenge ruckgemeldetegutmenge gutmenge istmenge ruckgemeldetemenge fertigmenge"),
    role(Role::Left, "remaining-quantity", "how many pieces have yet to go through the step",
        "remainingqty remainingquantity qtyremaining quantityremaining remqty openqty qtyopen \
         openquantity qtyleft balanceqty qtybalance outstandingqty outstandingquantity \
         piecesleft remainingpieces restmenge offenemenge"),
    role(Role::Percent, "percent-complete", "how much of the step is done, out of 100",
        "pctcomplete pctcompleted pctdone completepct completedpct donepct runpctcomplete \
         progress progresspct pctprogress"),
    role(Role::Remaining, "remaining", "the time that the step has left",
        "remainingtime remainingduration remainingwork remainingtotaltime remtime remtotaltime \
         timeremaining timeleft lefttime timetogo togotime opentime balancetime restzeit restdauer restaufwand \
         restarbeit | remainingruntime remruntime"),
    role(Role::Lead, "lead-days", "the calendar days that a vendor takes",
        "outsidetime outsideleadtime outsideprocessingtime ospleadtime osptime vendortime \
         vendorleadtime supplierleadtime subcontracttime subcontractleadtime subcontractingtime \
         daysout fremdbearbeitungszeit | leadtime turnaround turnaroundtime lieferzeit \
         planlieferzeit"),
    role(Role::Vendor, "vendor", "who does a step that goes outside",
        "vendor supplier subcontractor outsidevendor lieferant"),
    role(Role::Setup, "setup", "the time to set the machine up, whatever the quantity",
        "tr settime settingtime sutime makeready makereadytime einrichtzeit vgw01 fixedduration"),
    role(Role::Family, "family", "what the machine must be set up for", "family familie"),
    role(Role::Wait, "wait", "how long the job cools, dries or travels after the operation",
        "wait waittime waitafter lag lagtime timelag movetime transporttime transportationtime \
         transittime transfertime traveltime coolingtime cooltime cooldowntime curetime curingtime \
         dryingtime drytime postoptime liegezeit transportzeit abkuhlzeit trockenzeit trocknungszeit"),
    role(Role::Task, "task", "the operation's own number or code",
        "operation op oper opr task vorgang arbeitsgang ag operationactivity \
         | activity process stage phase position pos"),
    role(Role::Predecessor, "predecessor", "the tasks or jobs before this one",
        "predecessor predecessors predecessortask predecessoroperation pred previoustask \
         previousoperation previousstep dependson dependency dependencies precedence vorganger"),
    role(Role::Successor, "successor", "the tasks or jobs after this one",
        "successor successors successortask nexttask nextoperation nachfolger"),
    role(Role::Needs, "needs", "the jobs, or JOB.STEP, that must be done first",
        "needs requires waitsfor predecessorjob predecessorjobs predecessororder predecessororders \
         dependsonjob dependsonorder prerequisite prerequisites childjob childjobs childorder \
         childorders componentjobs componentorders subassembly subassemblies components \
         vorgangerauftrag unterauftrag"),
    role(Role::Parent, "parent", "the job, or JOB.STEP, that this job goes into",
        "parent parentjob parentorder parentworkorder parentwo parentmo parentproductionorder \
         parentprodorder superiororder assembledinto goesinto feeds successorjob successororder \
         ubergeordneterauftrag | parentpart parentitem"),
    role(Role::Assembly, "assembly", "the part of the job that the row makes; 0 is the job itself",
        "assembly assemblyseq asm asmseq baugruppe"),
    role(Role::ParentAssembly, "parent-assembly", "the assembly that the row's goes into",
        "parentassembly parentassemblyseq parentasm parentasmseq"),
    role(Role::Stage, "stage", "a number that steps share if they run side by side", ""),
    role(Role::MachineName, "machine-name", "the name to show for a machine's code",
        "machinename workcentrename workcentername resourcename workstationname maschinenname \
         maschinenbezeichnung arbeitsplatzbezeichnung"),
    role(Role::ShopStart, "shop-start", "when the shop starts, like --start", "shopstart"),
    role(Role::Now, "now", "the present, before which nothing new starts", "now"),
    role(Role::Shifts, "shifts", "the shop's weekly hours, like --shifts",
        "shifts workinghours schichten arbeitszeiten"),
    role(Role::MachineShifts, "machine-shifts", "the weekly hours of the row's machine, or its shifts' names",
        "machineshifts"),
    role(Role::Weekday, "weekday", "the hours on the day that the header names", ""),
    role(Role::Shift, "shift", "the name of a shift", ""),
    role(Role::Days, "shift-days", "the days of the week on which a shift is worked", ""),
    role(Role::Opens, "shift-start", "the time of day at which a shift starts", ""),
    role(Role::Closes, "shift-end", "the time of day at which a shift ends", ""),
    role(Role::Holidays, "holidays", "days on which the shop is closed",
        "holidays holiday feiertage feiertag"),
    role(Role::Centre, "centre", "the work centre that a listed machine is in", ""),
    role(Role::Members, "members", "the machines of the row's work centre, or unlimited",
        "members membermachines machineids machinenames machinecodes machinelist resourceids \
         mitglieder"),
    role(Role::Count, "count", "how many machines the row's work centre has, or unlimited",
        "machinecount numberofmachines noofmachines nrofmachines nummachines nmachines \
         machineqty machinequantity parallelmachines identicalmachines machinesavailable \
         numberofresources numberofstations numberofworkstations numberofunits anzahlmaschinen \
         maschinenanzahl anzahlmaschine anzahldermaschinen machinesno machinesnumber \
         machinesnum machinesquantity machinesqty stationsno resourcesno \
         | count units copies instances parallel | capacity kapazitat"),
    role(Role::Alternative, "alternative", "further machines that can do the operation", ""),
    role(Role::MachineTime, "machine-time", "the time on the machine that the header names", ""),
    role(Role::RanOn, "ran-on", "the machine on which the operation really started",
        "ranon runon doneon actualmachine machineactual machineused actualresource \
         actualworkcentre actualworkcenter istmaschine istarbeitsplatz"),
    role(Role::Mounted, "mounted", "the family that a listed machine is set up for now",
        "mounted mountedfamily currentfamily initialfamily startfamily lastfamily"),
    role(Role::From, "from", "the family before a changeover", "from von"),
    role(Role::To, "to", "the family after a changeover", "to nach"),
    role(Role::Changeover, "changeover", "the time of a changeover, beside from and to", ""),
    role(Role::Detail, "detail", "carried along and shown, with no effect on the plan", ""),
    role(Role::ExpectedArrival, "expected-arrival", "", "expectedarrival expectedat"),
    role(Role::Queue, "queue", "", "queue queuetime queuingtime queueingtime waitingtime wartezeit"),
];

impl Role {
    /// The roles that hold a length of time.
    pub(in crate::files::import) const LENGTHS: [Self; 9] = [
        Self::Duration,
        Self::Remaining,
        Self::Lead,
        Self::PieceTime,
        Self::Setup,
        Self::Actual,
        Self::Wait,
        Self::Changeover,
        Self::Queue,
    ];
    /// The roles that hold a point in time.
    pub(in crate::files::import) const MOMENTS: [Self; 8] = [
        Self::Release,
        Self::Due,
        Self::Known,
        Self::ActualStart,
        Self::ActualEnd,
        Self::ShopStart,
        Self::Now,
        Self::ExpectedArrival,
    ];

    pub(in crate::files::import) fn is_length(self) -> bool {
        Self::LENGTHS.contains(&self)
    }

    pub(in crate::files::import) fn is_moment(self) -> bool {
        Self::MOMENTS.contains(&self)
    }

    /// The roles that a user can give a column, the commonest first.
    pub fn offered() -> impl Iterator<Item = Self> {
        ROLE_TABLE.iter().filter(|meaning| !meaning.about.is_empty()).map(|meaning| meaning.role)
    }

    /// Whether several columns of a table can have it.
    pub fn is_repeatable(self) -> bool {
        use Role::*;
        matches!(self, Alternative | MachineTime | Wait | Changeover | Detail | Status | Weekday)
    }

    /// As in `--column`.
    pub fn name(self) -> &'static str {
        ROLE_TABLE[self as usize].name
    }

    pub fn about(self) -> &'static str {
        ROLE_TABLE[self as usize].about
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_is_in_the_order_of_the_roles_and_no_header_is_in_it_twice() {
        let mut seen = std::collections::HashSet::new();
        for (place, meaning) in ROLE_TABLE.iter().enumerate() {
            assert_eq!(meaning.role as usize, place);
            for header in meaning.headers.split_whitespace().filter(|&word| word != "|") {
                assert!(seen.insert(header), "{header}");
            }
        }
    }
}
