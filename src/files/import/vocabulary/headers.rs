//! Words in headers, beside each role's own in `roles`.

use super::pattern::WordPattern::{self, Ends, Has, Is, Starts};
use super::roles::Role;

/// `Job no` and `Planned duration` say no more than `Job` and `Duration`.
pub const ID_ENDINGS: &[&str] = &["id", "no", "nr", "num", "number", "nummer", "code", "index"];
pub const NAME_ENDINGS: &[&str] = &["name"];
#[rustfmt::skip]
pub const PREFIXES: &[&str] = &[
    "job", "order", "task", "operation", "op", "planned", "expected", "estimated", "est",
    "standard", "std", "total", "soll",
];
/// The table that a field comes from, as in `Time (Operations)` and `JobOper.EstProdHours`.
#[rustfmt::skip]
pub const SOURCE_TABLES: &[&str] = &[
    "operation", "operations", "workorder", "workorders", "workorderids", "operationids", "routing",
    "routingline", "joboper", "joboperation", "jobopdtl", "jobhead", "jobasmbl", "job", "jobcard",
    "ordresdetravail", "ordenesdetrabajo", "ordinidilavoro", "ordensdetrabalho", "arbeitsauftrage",
    "werkorders",
];
/// SAP puts the field that holds a column's unit after its header: `Confirmed yield (MEINH)`.
pub const UNIT_FIELDS: &[&str] = &["meinh", "gmein", "amein", "rstze", "beaze", "vge01", "vge02"];
/// Pairs of headers for one role. Where a table has both, the first is the order's and is taken;
/// the second is an operation's.
pub const OUTRANKS: &[(&str, &str)] =
    &[("manufacturingorder", "workorder"), ("reqduedate", "duedate")];
/// A column of these says what kind of thing the next one names, whatever that is called.
pub const KINDS_OF_MACHINE: &[&str] = &[
    "workcenter",
    "workcentre",
    "machinecenter",
    "machinecentre",
    "arbeitsplatz",
    "arbeitsplatzgruppe",
];
/// As in `Rush order`, or `Rush` alone.
pub const AFTER_MARK: &[&str] = &["", "job", "order", "flag"];
/// Before a header, this makes its column a detail whatever follows.
pub const DETAIL_MARK: &str = "detail:";

/// These give a header its role whatever else it says. The first that fits counts.
#[rustfmt::skip]
pub const DECISIVE: &[(Role, &[WordPattern])] = &[
    (Role::Mounted, &[
        Is("currentsetup"), Is("initialsetup"), Is("setupfor"), Is("setupstate"), Is("rustzustand"),
    ]),
    (Role::Family, &[
        Starts("setupfamil"), Starts("setupgroup"), Is("setupclass"), Is("setupcode"),
        Is("setupkey"), Starts("changeoverfamil"), Starts("changeovergroup"), Is("changeoverclass"),
        Is("changeovercode"), Starts("rustfamilie"), Starts("rustgruppe"), Is("rustschlussel"),
    ]),
    (Role::Setup, SETUP),
    (Role::Alternative, &[
        Has("alternat"), Has("altmach"), Has("altwork"), Has("altres"), Has("ausweich"),
    ]),
    (Role::Machine, ELIGIBLE),
];

pub const SETUP: &[WordPattern] =
    &[Has("setup"), Has("changeover"), Has("rustzeit"), Has("rusten"), Has("rustdauer")];
/// With these, a header speaks of a setup without giving its expected time.
#[rustfmt::skip]
pub const ABOUT_SETUP: &[WordPattern] = &[
    Ends("setupunit"), Ends("timeunit"), Has("unitofmeas"), Ends("uom"), Ends("einheit"),
    Starts("unit"), Has("cost"), Has("kosten"), Ends("rate"), Has("note"), Has("comment"), Has("instruction"),
    Has("desc"), Has("sheet"), Has("status"), Has("complete"), Has("crew"), Has("scrap"),
    Ends("type"), Ends("id"), Ends("by"), Ends("date"), Starts("act"), Has("actual"), Starts("ist"),
    Starts("rem"), Has("remaining"), Has("pct"), Has("operators"), Starts("flag"),
];
/// As in `Duration incl. setup`.
pub const WITH_SETUP: &[WordPattern] = &[
    Has("inclsetup"),
    Has("includingsetup"),
    Has("withsetup"),
    Has("inklrust"),
    Has("setuprun"),
    Has("setupandrun"),
];
/// A duration with these includes the setup, unless it also matches [`RUN_ALONE`].
pub const TOTAL: &[WordPattern] = &[Has("total"), Has("gesamt")];
pub const RUN_ALONE: &[WordPattern] =
    &[Has("run"), Has("process"), Has("machining"), Has("cycle"), Has("bearbeit"), Has("lauf")];
/// Attributes that may be setup families, though they need not be.
#[rustfmt::skip]
pub const LIKE_FAMILY: &[WordPattern] = &[
    Has("famil"), Has("colour"), Has("color"), Has("farbe"), Has("mould"), Has("mold"),
    Starts("tool"), Has("werkzeug"), Has("fixture"), Is("die"), Is("recipe"), Is("grade"),
    Is("alloy"), Is("setuptype"), Is("setupid"), Is("productgroup"), Is("partgroup"), Is("group"),
];
/// Beside a word for a family, these make the two ends of a changeover: `From colour`.
pub const ENDS_OF_CHANGEOVER: &[(Role, &[&str])] = &[
    (Role::From, &["from", "von", "previous", "prev", "preceding"]),
    (Role::To, &["to", "nach", "next", "following"]),
];
/// As in `From product`, beside those that are like a family.
pub const CHANGED_OVER: &[&str] =
    &["product", "part", "item", "sku", "job", "type", "state", "artikel"];

/// A column that lists every machine that can do a step.
#[rustfmt::skip]
pub const ELIGIBLE: &[WordPattern] = &[
    Is("eligible"), Has("eligiblemach"), Has("eligibleres"), Has("eligiblework"),
    Has("allowedmach"), Has("possiblemach"), Has("capablemach"), Has("candidatemach"),
    Has("compatiblemach"), Has("qualifiedmach"), Has("availablemach"), Has("machineoptions"),
    Has("machinechoices"), Has("machineeligib"), Has("moglichemaschine"),
];
/// A cell under these may hold several machines, or their count.
#[rustfmt::skip]
pub const SEVERAL_MACHINES: &[WordPattern] = &[
    Ends("machines"), Ends("maschinen"), Ends("resources"), Ends("centres"), Ends("centers"),
    Ends("stations"), Ends("assets"), Ends("members"), Is("eligible"), Is("alternatives"),
    Has("machineids"), Has("machinenames"), Has("machinecodes"), Has("machinelist"),
    Has("machineoptions"), Has("machinechoices"), Has("resourceids"),
];
pub const OF_MACHINES: &[WordPattern] = &[Has("mach"), Has("masch"), Has("resource")];
/// As in `Alt. machine` and `Alternate time`.
pub const OTHER_OPTION: &[&str] =
    &["alternative", "alternate", "alternativ", "alt", "backup", "secondary", "ausweich"];
/// Over machines, or over the numbers of a step's options.
pub const OPTION: &[&str] =
    &["alternative", "alternatives", "alternate", "alternativeno", "alternativeid", "alternativen"];
/// Where rows of one step differ in these, they may be different work.
#[rustfmt::skip]
pub const NAMES_THE_WORK: &[WordPattern] = &[
    Is("description"), Is("bezeichnung"), Is("stepname"), Has("stepdesc"), Has("opdesc"),
    Has("operationdesc"), Has("taskdesc"), Has("operationtext"), Has("shorttext"), Has("kurztext"),
    Has("vorgangsbez"), Has("assembl"), Starts("asm"), Starts("subop"), Starts("component"),
    Ends("level"), Ends("orderline"), Is("line"), Is("lineno"),
];
/// Around the machine in a header such as `Time on M1`.
pub const AROUND_MACHINE: &[&str] =
    &["time", "duration", "processing", "run", "on", "zeit", "dauer", "auf"];
/// Numbers beside the machines' columns that are no machine's times.
#[rustfmt::skip]
pub const NOT_A_MACHINE: &[WordPattern] = &[
    Has("cost"), Has("price"), Has("total"), Has("average"), Has("kosten"), Has("preis"),
    Has("note"), Has("comment"), Is("rate"), Is("sum"), Is("id"), Is("index"), Starts("unnamed"),
];

/// As in `Minutes per piece`.
pub const PER: &[&str] = &["per", "pro", "je"];
pub const PIECES: &[&str] =
    &["piece", "pc", "pcs", "unit", "part", "item", "each", "ea", "stuck", "stk", "st", "p", "u"];
/// As in `Pieces per hour`.
pub const OUTPUT: &[&str] = &[
    "pieces", "pcs", "pc", "parts", "units", "items", "qty", "quantity", "stuck", "stk", "st", "p",
    "piece",
];
/// As in `Time in hours`.
pub const BEFORE_UNIT: &[&str] = &["in", "en", "em"];
/// Units that are known also at the end of a longer word.
pub const JOINED_UNITS: &[&str] = &["hours", "hrs", "minutes", "mins", "seconds", "secs", "days"];
/// `Weight (kg)` is not what lateness costs.
pub const MASSES: &[&str] = &["kg", "g", "t", "lb", "lbs", "oz", "tonnes"];

/// The parts of a pattern such as `dd/mm/yyyy hh:mm`, in which a slash is read as `per`.
pub const DAY_PARTS: &[&str] = &["dd", "tt", "jj", "gg"];
pub const YEAR_PARTS: &[&str] = &["yy", "yyyy", "jj", "jjjj", "aa", "aaaa"];
pub const OTHER_DATE_PARTS: &[&str] = &["mm", "hh", "ss", "per"];

/// Replaced in this order, so that `Fälligkeit` and `Faelligkeit` are one word.
#[rustfmt::skip]
pub const RESPELLINGS: &[(&str, &str)] = &[
    ("ä", "a"), ("ö", "o"), ("ü", "u"), ("ß", "ss"), ("œ", "oe"),
    ("aell", "all"), ("aet", "at"), ("aenger", "anger"), ("ueck", "uck"), ("ruest", "rust"),
    ("ueh", "uh"),
];

/// Close enough to a due date to be asked about.
pub const LIKE_DUE: &[WordPattern] =
    &[Has("deadline"), Has("fallig"), Has("shipby"), Starts("due"), Ends("due"), Ends("termin")];
/// A column with each row's unit.
pub const UNIT_COLUMN: &[WordPattern] = &[
    Ends("unit"),
    Starts("unit"),
    Ends("uom"),
    Has("unitofmeas"),
    Ends("einheit"),
    Is("um"),
    Starts("vge"),
];

/// On a sheet of holidays.
pub const HOLIDAY_DATE: &[&str] = &["date", "datum"];
/// On a sheet of machines.
pub const MACHINE_NAME: &[&str] = &["name", "description", "bezeichnung"];
pub const MACHINE_CODE: &[&str] = &["id", "code", "no", "nr", "asset", "assetid", "assetno"];
pub const CENTRE: &[&str] = &["centre", "center"];
/// In some exports a count of machines, and in others hours or pieces.
pub const CAPACITY: &[&str] = &["capacity", "kapazitat"];
/// Just after a column of dates.
pub const TIME_OF_DAY: &[&str] = &["time", "uhrzeit", "zeit", "tijd", "heure", "hora", "ora"];
/// Beside a column of jobs, if it changes within a job.
pub const ORDER_IN_JOB: &[&str] = &["order"];
/// Bare headers that may stand over jobs or machines.
pub const ROW_NAME: &[&str] = &["id", "no", "nr", "number", "reference", "ref", "name"];
/// In some exports the release, and in others the start in the ERP's own plan.
pub const START_DATE: &[WordPattern] = &[Ends("startdate"), Ends("startdatum")];
pub const END_DATE: &[WordPattern] = &[Ends("enddate"), Ends("finishdate"), Ends("enddatum")];
pub const PLANNED: &[WordPattern] =
    &[Starts("plan"), Starts("exp"), Starts("est"), Starts("op"), Starts("task"), Starts("soll")];
/// A lead time with these is a vendor's, even beside hours of work.
pub const OUTSIDE: &[WordPattern] = &[
    Has("outside"),
    Has("osp"),
    Has("vendor"),
    Has("supplier"),
    Has("subcontract"),
    Has("fremd"),
    Is("daysout"),
];
/// A report that is joined to these has a row for each, in every step.
pub const MATERIAL: &[WordPattern] = &[
    Has("material"),
    Starts("component"),
    Starts("bom"),
    Starts("mtl"),
    Starts("raw"),
    Has("komponente"),
    Has("werkstoff"),
];
/// A detail with these belongs to a step, even where all of a job's steps agree.
pub const OF_A_STEP: &[WordPattern] =
    &[Starts("op"), Starts("step"), Starts("task"), Starts("vorgang"), Starts("arbeitsgang")];
