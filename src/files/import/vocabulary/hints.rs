//! Words that say something of a column that has no role.

use super::pattern::Pattern::{self, Ends, Has, Is, Starts};
use super::roles::Role;

/// Numbers that are no time and no count: codes, money and dimensions.
#[rustfmt::skip]
pub const HARMLESS: &[Pattern] = &[
    Has("cost"), Has("price"), Has("amount"), Has("revenue"), Has("margin"), Is("value"),
    Has("ordervalue"), Has("hourlyrate"), Has("laborrate"), Has("labourrate"), Has("burden"),
    Has("kosten"), Has("preis"), Has("betrag"), Ends("usd"), Ends("eur"), Ends("gbp"),
    Has("customer"), Has("client"), Has("kunde"), Is("po"), Has("salesorder"), Has("purchaseorder"),
    Has("drawing"), Has("zeichnung"), Is("rev"), Has("revision"), Has("version"), Has("phone"),
    Is("zip"), Has("serial"), Has("barcode"), Is("plant"), Is("werk"), Is("site"), Is("company"),
    Has("program"), Has("project"), Has("note"), Has("comment"), Has("remark"), Has("bemerkung"),
    Has("length"), Has("width"), Has("height"), Has("thickness"), Has("diameter"), Ends("kg"),
    Ends("lb"), Ends("lbs"), Starts("unnamed"),
];

/// Words that point to a role without settling it. The first that fits is offered first.
#[rustfmt::skip]
pub const LIKE: &[(Role, &[Pattern])] = &[
    (Role::ActualStart, &[Has("actualstart"), Has("actstart"), Has("started"), Has("clockin")]),
    (Role::ActualEnd, &[Has("actualend"), Has("actend"), Has("complet"), Has("clockout")]),
    (Role::Due, &[
        Has("due"), Has("promis"), Has("deliver"), Has("ship"), Has("need"), Has("requir"),
        Has("target"), Has("end"), Has("finish"), Has("termin"),
    ]),
    (Role::Release, &[
        Has("start"), Has("releas"), Has("ready"), Has("avail"), Has("arriv"), Has("material"),
        Has("order"), Has("creat"), Has("receiv"), Has("begin"),
    ]),
    (Role::Remaining, &[Starts("rem"), Has("remain"), Has("left"), Starts("rest")]),
    (Role::Left, &[Starts("rem"), Has("remain"), Has("left"), Has("open"), Starts("bal")]),
    (Role::Completed, &[
        Has("compl"), Has("done"), Has("produced"), Has("made"), Has("good"), Has("yield"),
        Has("finish"), Has("confirm"), Has("report"),
    ]),
    (Role::Base, &[Has("base"), Has("basis"), Has("lotsize")]),
    (Role::Quantity, &[Has("qty"), Has("quant"), Has("menge"), Has("pieces"), Has("units")]),
    (Role::Rate, &[Has("rate"), Has("speed"), Has("output")]),
    (Role::Setup, &[Starts("set"), Has("prep"), Has("rust"), Has("change")]),
    (Role::Lead, &[Has("lead"), Has("outside"), Has("vendor"), Has("subcon"), Has("extern")]),
    (Role::Wait, &[
        Has("wait"), Has("move"), Has("cool"), Has("dry"), Has("cure"), Has("trans"), Has("delay"),
        Has("lag"), Has("hold"), Has("lead"),
    ]),
    (Role::Priority, &[Has("prio"), Has("rank"), Has("urgen"), Has("importan")]),
    (Role::Weight, &[Has("penalt"), Has("weight")]),
    (Role::Step, &[Has("seq"), Has("step"), Has("order"), Starts("op")]),
    (Role::Count, &[Has("mach"), Has("count"), Has("number"), Has("avail"), Has("capac")]),
];

/// Times that restate or record work. Added to a step, they would count it twice.
#[rustfmt::skip]
pub const NO_EXTRA_TIME: &[Pattern] = &[
    Has("total"), Has("sum"), Has("gesamt"), Has("labor"), Has("labour"), Starts("act"),
    Has("actual"), Starts("ist"), Has("spent"), Has("booked"), Has("worked"), Has("earned"),
    Has("varia"), Has("slack"), Has("late"), Has("tard"),
];
/// Counts that are not a lot, nor a part of one that is done.
pub const NO_LOT: &[Pattern] = &[Has("scrap"), Has("reject"), Has("ausschuss"), Has("crew")];
pub const TIME: &[Pattern] = &[Has("time"), Has("duration"), Has("zeit"), Has("dauer")];
pub const COUNT: &[Pattern] = &[Has("qty"), Has("quant"), Has("menge"), Has("pieces"), Has("pcs")];

/// Beside a quantity, a time under these is as often for one piece as for all.
#[rustfmt::skip]
pub const MAYBE_PER_PIECE: &[Pattern] = &[
    Is("run"), Is("runtime"), Is("processing"), Is("processingtime"), Is("processtime"),
    Is("machinetime"), Is("machiningtime"), Is("standardtime"), Is("stdtime"), Is("prodstandard"),
    Is("vorgabezeit"), Is("laufzeit"),
];

#[rustfmt::skip]
pub const STATUS: &[Pattern] = &[
    Has("status"), Has("hold"), Has("complet"), Has("closed"), Has("cancel"), Has("done"),
    Has("finished"), Has("released"), Has("subcontract"), Has("outside"), Has("outsourc"),
];
#[rustfmt::skip]
pub const MACHINE: &[Pattern] = &[
    Has("machine"), Has("maschine"), Has("workcent"), Has("resource"), Has("workstation"),
    Has("arbeitspl"),
];
/// With these, a header describes a machine or a link rather than naming one.
pub const DESCRIBES: &[Pattern] = &[Has("desc"), Has("text"), Has("bezeichnung")];
#[rustfmt::skip]
pub const LINK: &[Pattern] = &[
    Has("parent"), Has("predec"), Has("success"), Has("depend"), Has("child"), Has("linked"),
    Has("vorganger"), Has("nachfolger"),
];
