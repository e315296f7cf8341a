//! Words that say something of a column that has no role.

use super::pattern::WordPattern::{self, Ends, Has, Is, Starts};
use super::roles::Role;

/// Money and sizes, which are no time even beside a unit: `Cost/hr`, `Length (m)`.
#[rustfmt::skip]
pub const MEASURES: &[WordPattern] = &[
    Has("cost"), Has("price"), Has("amount"), Has("revenue"), Has("margin"), Is("value"),
    Has("ordervalue"), Has("hourlyrate"), Has("hourrate"), Has("laborrate"), Has("labourrate"),
    Has("burdenrate"), Has("dollars"), Has("kosten"), Has("preis"), Has("betrag"), Ends("usd"),
    Ends("eur"), Ends("gbp"), Has("length"), Has("width"), Has("height"), Has("thickness"),
    Has("diameter"), Ends("mass"), Starts("kg"), Ends("kg"), Ends("lb"), Ends("lbs"),
];
/// Among those, these may yet be the pieces or the time of a table that has none.
pub const MAYBE_NO_MEASURE: &[WordPattern] =
    &[Is("amount"), Is("orderamount"), Is("runlength"), Is("joblength")];
/// Numbers that name something.
#[rustfmt::skip]
pub const CODES: &[WordPattern] = &[
    Has("customer"), Has("client"), Has("kunde"), Is("po"), Has("salesorder"), Has("purchaseorder"),
    Has("drawing"), Has("zeichnung"), Is("rev"), Has("revision"), Has("version"), Has("phone"),
    Is("zip"), Has("serial"), Has("barcode"), Is("plant"), Is("werk"), Is("werks"), Is("site"),
    Is("company"), Ends("program"), Ends("programme"), Ends("programm"), Ends("project"),
    Has("note"), Has("comment"), Has("remark"), Has("bemerkung"), Starts("unnamed"),
    Is("employee"), Is("operator"), Is("planner"), Is("department"), Is("dept"), Ends("location"),
    Ends("warehouse"), Is("bin"), Is("confirmation"), Ends("controller"), Is("year"),
];
/// What scales or divides a step's work. At 1, or at 100%, it changes nothing.
#[rustfmt::skip]
pub const FACTORS: &[WordPattern] = &[
    Has("crew"), Has("operators"), Has("concurrent"), Has("efficien"), Has("utili"), Has("factor"),
    Has("cavit"), Is("lotsize"), Is("batchsize"), Is("losgrosse"), Has("splits"), Has("qtyper"), Is("oee"),
];

/// Words that point to a role without settling it. The first that fits is offered first.
#[rustfmt::skip]
pub const LIKE: &[(Role, &[WordPattern])] = &[
    (Role::ActualStart, &[Has("actualstart"), Has("actstart"), Has("started"), Has("clockin")]),
    (Role::ActualEnd, &[Has("actualend"), Has("actend"), Has("complet"), Has("clockout")]),
    (Role::Due, &[
        Has("due"), Has("promis"), Has("deliver"), Has("ship"), Has("need"), Has("requir"),
        Has("target"), Has("end"), Has("finish"), Has("termin"),
    ]),
    (Role::Release, &[
        Has("start"), Has("releas"), Has("ready"), Has("avail"), Has("arriv"), Has("material"),
        Has("order"), Has("creat"), Has("receiv"), Has("begin"), Has("commande"), Has("pedido"),
    ]),
    (Role::Remaining, &[Starts("rem"), Has("remain"), Has("left"), Starts("rest")]),
    (Role::Left, &[Starts("rem"), Has("remain"), Has("left"), Has("open"), Starts("bal")]),
    (Role::Percent, &[Has("pctcompl"), Has("completepct"), Has("completionpct"), Has("progress")]),
    (Role::Completed, &[
        Has("compl"), Has("done"), Has("produced"), Has("made"), Has("good"), Has("yield"),
        Has("finish"), Has("confirm"), Has("report"),
    ]),
    (Role::Base, &[Has("base"), Has("basis"), Has("lotsize"), Has("batchsize"), Is("per")]),
    (Role::Quantity, &[Has("qty"), Has("quant"), Has("menge"), Has("pieces"), Has("units"), Is("amount")]),
    (Role::Rate, &[Has("rate"), Has("speed"), Has("output")]),
    (Role::Setup, &[Starts("set"), Has("prep"), Has("rust"), Has("change")]),
    (Role::Lead, &[Has("lead"), Has("outside"), Has("vendor"), Has("subcon"), Has("extern")]),
    (Role::Wait, &[
        Has("wait"), Has("move"), Has("cool"), Has("dry"), Has("cure"), Has("trans"), Has("delay"),
        Has("lag"), Has("hold"), Has("lead"),
    ]),
    (Role::Priority, &[Has("prio"), Has("rank"), Has("urgen"), Has("importan")]),
    (Role::Weight, PENALTY),
    (Role::Weight, &[Has("weight")]),
    (Role::Step, &[Has("seq"), Has("step"), Has("order"), Starts("op")]),
    (Role::Count, &[Has("mach"), Has("count"), Has("number"), Has("avail"), Has("capac")]),
];

/// Times that restate or record work. Added to a step, they would count it twice.
#[rustfmt::skip]
pub const NO_EXTRA_TIME: &[WordPattern] = &[
    Has("total"), Has("sum"), Has("gesamt"), Has("labor"), Has("labour"), Starts("act"),
    Has("actual"), Starts("ist"), Has("spent"), Has("booked"), Has("worked"), Has("earned"),
    Has("varia"), Has("slack"), Has("late"), Has("tard"), Starts("rem"), Has("capacityneed"),
    Has("durchlauf"), Has("doorloop"), Has("throughput"), Has("deviation"), Is("vgw03"),
];
/// Counts that are not a lot, nor a part of one that is done.
#[rustfmt::skip]
pub const NO_LOT: &[WordPattern] = &[
    Has("scrap"), Has("reject"), Has("ausschuss"), Has("pct"), Has("sendahead"), Has("overlap"),
    Has("stock"), Has("onhand"), Has("loss"),
];
pub const TIME: &[WordPattern] =
    &[Has("time"), Has("duration"), Has("zeit"), Has("dauer"), Has("tijd")];
pub const DATE: &[WordPattern] =
    &[Starts("date"), Ends("date"), Has("week"), Ends("datum"), Ends("eta"), Ends("until")];
pub const COUNT: &[WordPattern] =
    &[Has("qty"), Has("quant"), Has("menge"), Has("pieces"), Has("pcs")];

/// Beside a quantity, a time under these is as often for one piece as for all.
#[rustfmt::skip]
pub const MAYBE_PER_PIECE: &[WordPattern] = &[
    Is("run"), Is("runtime"), Is("processing"), Is("processingtime"), Is("processtime"),
    Is("machinetime"), Is("machiningtime"), Is("standardtime"), Is("stdtime"), Is("prodstandard"),
    Is("vorgabezeit"), Is("laufzeit"), Is("bearbeitungszeit"), Is("vgw02"),
];

#[rustfmt::skip]
pub const STATUS: &[WordPattern] = &[
    Has("status"), Has("hold"), Has("complet"), Has("closed"), Has("cancel"), Has("done"),
    Has("finished"), Has("released"), Ends("sts"), Ends("stat"), Is("inactive"),
    Is("enabled"), Starts("include"), Starts("exclude"), Is("schedule"), Has("blocked"),
];
/// A header or a cell that marks a step as a vendor's.
#[rustfmt::skip]
pub const OUTSIDE: &[WordPattern] = &[
    Starts("subcontract"), Starts("outsourc"), Is("outside"), Is("outsideop"), Is("external"),
    Is("extern"), Is("osp"), Starts("insideop"), Is("fremd"), Is("fremdbearbeitung"),
    Is("soustraitance"),
];
/// In a cell of any column, these say that the work cannot start.
#[rustfmt::skip]
pub const HELD: &[WordPattern] = &[
    Is("hold"), Is("onhold"), Is("blocked"), Is("short"), Is("shortage"), Starts("backorder"),
    Is("gesperrt"), Is("fehlteil"), Is("bloque"), Is("bloqueado"), Is("bloccato"), Is("geblokkeerd"),
];
/// Time for which the machine is not free, as it is in a wait.
pub const ON_THE_MACHINE: &[WordPattern] =
    &[Has("teardown"), Has("clean"), Has("abrust"), Has("load")];
/// Money that is what lateness costs.
pub const PENALTY: &[WordPattern] =
    &[Has("penalt"), Has("tardiness"), Has("latecost"), Has("delaycost")];
pub const PRIORITY: &[WordPattern] = &[Has("prio"), Has("urgen"), Has("expedit"), Has("dringlich")];
#[rustfmt::skip]
pub const MACHINE: &[WordPattern] = &[
    Has("machine"), Has("maschine"), Has("workcent"), Has("resource"), Has("workstation"),
    Has("arbeitspl"), Is("station"), Ends("asset"), Has("equipment"),
];
/// With these, a header describes a machine or a link rather than naming one.
pub const DESCRIBES: &[WordPattern] = &[Has("desc"), Has("text"), Has("bezeichnung")];
#[rustfmt::skip]
pub const LINK: &[WordPattern] = &[
    Has("parent"), Has("predec"), Has("success"), Has("depend"), Has("child"), Has("linked"),
    Has("vorganger"), Has("nachfolger"), Has("blockedby"), Has("higher"),
];
