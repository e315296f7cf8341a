//! From an edit to the line that parses back to it.

use std::fmt::Display;

use super::{Edit, Subject};
use crate::shop::{
    Changeover, Constraint, Family, Frozen, JobSpec, MachineId, Members, Need, OpId, OptionSpec,
    Progress, Scope, Shop, StepSpec, Thaw, Time, Weight,
};

/// A name as one word of a line.
pub fn quote(name: &str) -> String {
    let is_keyword = ["all", "job", "machine", "centre", "unlimited", "none"]
        .iter()
        .any(|word| name.eq_ignore_ascii_case(word));
    if is_keyword || name.contains(|c: char| c.is_whitespace() || "\"'.:|".contains(c)) {
        format!("\"{}\"", name.replace('"', "\"\""))
    } else {
        name.to_owned()
    }
}

/// An operation as one word of a line.
pub fn op_word(shop: &Shop, op: OpId) -> String {
    format!("{}.{}", quote(&shop.job_of(op).name), shop.step(op))
}

/// A moment as a line has it: a number, or a date in a dated shop.
pub fn exact_moment(shop: &Shop, time: Time) -> String {
    shop.clock().map_or_else(|| time.to_string(), |clock| clock.exact(time))
}

fn or_none(value: Option<impl Display>) -> String {
    value.map_or_else(|| "none".to_owned(), |value| value.to_string())
}

/// Names a machine as itself, or as the centre that the edit was made to.
type MachineName<'f, 'a> = &'f dyn Fn(MachineId) -> &'a str;

impl Edit {
    /// `shop` is the shop before the edit.
    pub fn line(&self, shop: &Shop) -> String {
        self.line_naming(shop, &|machine| &shop.machine(machine).name)
    }

    /// The line, with `name` for the machine that the edit is about.
    fn line_naming<'a>(&self, shop: &'a Shop, name: MachineName<'_, 'a>) -> String {
        let op = |op| op_word(shop, op);
        let at = |time| exact_moment(shop, time);
        let job = |j| quote(&shop.job(j).name);
        let machine = |m| quote(name(m));
        let place = |resource| quote(shop.resource_name(resource));
        let family = |family: &Option<Family>| family_word(family.as_deref());
        match *self {
            Self::Due(j, due) => format!("due {} {}", job(j), or_none(due.map(at))),
            Self::Release(j, time) => format!("release {} {}", job(j), at(time)),
            Self::Weight(j, weight) => format!("weight {} {weight}", job(j)),
            Self::Time(o, time) => format!("time {} {time}", op(o)),
            Self::Option(o, on, time) => {
                format!("option {} {} {}", op(o), place(on), or_none(time))
            }
            Self::Setup(o, time) => format!("setup {} {time}", op(o)),
            Self::Family(o, ref name) => format!("family {} {}", op(o), family(name)),
            Self::JobFamily(j, ref name) => format!("family {} {}", job(j), family(name)),
            Self::Changeover(ref rule, time) => changeover_line(rule, time, shop),
            Self::Mounted(m, ref name) => format!("mounted {} {}", machine(m), family(name)),
            Self::Wait(o, time) => format!("wait {} {time}", op(o)),
            Self::Need(need) => need_line(need, shop),
            Self::DropNeed(o, None) => format!("needs {} none", op(o)),
            Self::DropNeed(op, Some(needed)) => {
                format!("lift {}", need_line(Need { op, needed }, shop))
            }
            Self::Quantity(j, quantity) => format!("quantity {} {}", job(j), or_none(quantity)),
            Self::Split(j, portion) => format!("split {} {portion}", job(j)),
            Self::Centre(ref name, ref members) => centre_line(name, members),
            Self::OnCentre(centre, ref edit) => {
                edit.line_naming(shop, &|_| &shop.centre(centre).name)
            }
            Self::Add(ref spec) => {
                add_line(spec, spec.route.iter().map(|step| step_words(step, shop)), shop)
            }
            Self::Repeat(model, ref spec) => add_line(spec, [format!("like {}", job(model))], shop),
            Self::Remove(j) => format!("remove {}", job(j)),
            Self::Machine(ref name) => format!("machine {}", quote(name)),
            Self::Objective(objective) => format!("objective {}", objective.name()),
            Self::Impose(constraint) => constraint_line(constraint, shop, name),
            Self::Lift(constraint) => format!("lift {}", constraint_line(constraint, shop, name)),
            Self::Free(subject) => format!("free {}", subject_words(subject, shop, name)),
            Self::Freeze(until, _) => format!("freeze {}", at(until)),
            Self::Frozen(Frozen { op: o, machine: m, start }) => {
                format!("frozen {} {} {}", op(o), machine(m), at(start))
            }
            Self::Thaw(Thaw::All) => "freeze none".to_owned(),
            Self::Thaw(Thaw::Op(o)) => format!("thaw {}", op(o)),
            Self::Thaw(Thaw::From(time)) => format!("thaw from {}", at(time)),
            Self::Now(time) => format!("now {}", at(time)),
            Self::Progress(o, None) => format!("started {} none", op(o)),
            Self::Progress(o, Some(record)) => progress_line(o, record, shop),
            Self::Shifts(m, ref week) => {
                format!("shifts {} {}", m.map_or("all".into(), machine), or_none(week.as_ref()))
            }
            Self::Holiday(date) => format!("holiday {date}"),
            Self::Workday(date) => format!("workday {date}"),
            Self::Vary(Scope::All, law) => format!("vary all {}", or_none(law)),
            Self::Vary(Scope::Machine(m), law) => format!("vary {} {}", machine(m), or_none(law)),
            Self::Vary(Scope::Op(o), law) => format!("vary {} {}", op(o), or_none(law)),
            Self::Arrivals(stream) => {
                format!("arrivals {}", or_none(stream.map(|s| format!("{} {}", s.jobs, s.period))))
            }
        }
    }
}

fn constraint_line(constraint: Constraint, shop: &Shop, name: MachineName) -> String {
    let op = |op| op_word(shop, op);
    let at = |time| exact_moment(shop, time);
    let job = |j| quote(&shop.job(j).name);
    let machine = |m| quote(name(m));
    match constraint {
        Constraint::Pin(o, time) => format!("pin {} {}", op(o), at(time)),
        Constraint::After(o, time) => format!("after {} {}", op(o), at(time)),
        Constraint::By(o, time) => format!("by {} {}", op(o), at(time)),
        Constraint::Order(first, second) => format!("order {} {}", op(first), op(second)),
        Constraint::Assign(o, named) => {
            format!("assign {} {}", op(o), quote(shop.resource_name(named)))
        }
        Constraint::Forbid(o, named) => {
            format!("forbid {} {}", op(o), quote(shop.resource_name(named)))
        }
        Constraint::ForceAfter(o, time) => format!("force {} after {}", op(o), at(time)),
        Constraint::ForceBy(o, time) => format!("force {} by {}", op(o), at(time)),
        Constraint::Overtime(o, time) => format!("overtime {} {time}", op(o)),
        Constraint::Overlap(o, time) => format!("overlap {} {time}", op(o)),
        Constraint::Down(m, from, to) => format!("down {} {} {}", machine(m), at(from), at(to)),
        Constraint::Shift(m, from, to) => format!("shift {} {} {}", machine(m), at(from), at(to)),
        Constraint::Relax(j, time) => format!("relax {} {time}", job(j)),
        Constraint::RelaxAll(time) => format!("relax all {time}"),
        Constraint::Buffer(j, time) => format!("buffer {} {time}", job(j)),
        Constraint::BufferAll(time) => format!("buffer all {time}"),
        Constraint::Firm(j) => format!("firm {}", job(j)),
        Constraint::Freeze(until) => format!("frozen before {}", at(until)),
    }
}

fn family_word(family: Option<&str>) -> String {
    or_none(family.map(quote))
}

fn changeover_line(rule: &Changeover, time: Option<Time>, shop: &Shop) -> String {
    let place = rule.place.map_or("all".to_owned(), |place| quote(shop.resource_name(place)));
    let [from, to] = [&rule.from, &rule.to].map(|pattern| match pattern.family() {
        Some(family) => family_word(Some(family)),
        None => pattern.word().to_owned(),
    });
    format!("changeover {place} {from} {to} {}", or_none(time))
}

fn need_line(Need { op, needed }: Need, shop: &Shop) -> String {
    let needed = match shop.next(needed) {
        Some(_) => op_word(shop, needed),
        None => quote(&shop.job_of(needed).name),
    };
    format!("needs {} {needed}", op_word(shop, op))
}

fn subject_words(subject: Subject, shop: &Shop, name: MachineName) -> String {
    let (kind, name) = match subject {
        Subject::All => return "all".into(),
        Subject::Op(op) => return op_word(shop, op),
        Subject::Job(job) => ("job", &*shop.job(job).name),
        Subject::Machine(machine) => ("machine", name(machine)),
    };
    let is_both = shop.try_job(name).is_some() && shop.try_resource(name).is_some();
    if is_both { format!("{kind} {}", quote(name)) } else { quote(name) }
}

fn add_line(spec: &JobSpec, route: impl IntoIterator<Item = String>, shop: &Shop) -> String {
    let mut words = vec!["add".to_owned(), quote(&spec.name)];
    words.extend(route);
    let unless_zero = |time| Some(time).filter(|&time| time != Time::ZERO);
    let times = [
        ("due", spec.due),
        ("release", unless_zero(spec.release)),
        ("known", unless_zero(spec.known)),
    ];
    for (keyword, time) in times {
        words.extend(time.map(|time| format!("{keyword} {}", exact_moment(shop, time))));
    }
    if spec.weight != Weight::ONE {
        words.push(format!("weight {}", spec.weight));
    }
    words.extend(spec.quantity.map(|quantity| format!("quantity {quantity}")));
    words.join(" ")
}

fn step_words(step: &StepSpec, shop: &Shop) -> String {
    let mut words = options_words(step, shop);
    if step.family.is_some() {
        words += &format!(" family {}", family_word(step.family.as_deref()));
    }
    words + &amount_words("wait", step.wait)
}

fn amount_words(keyword: &str, amount: Time) -> String {
    if amount == Time::ZERO { String::new() } else { format!(" {keyword} {amount}") }
}

/// `Mill:3 setup 1`, `A|B:3`, or `A:2 or B:3`.
fn options_words(step: &StepSpec, shop: &Shop) -> String {
    let name = |option: &OptionSpec| {
        let plus = if shop.resource_named(&option.machine).is_some() { "" } else { "+" };
        quote(&format!("{plus}{}", option.machine))
    };
    let actual = step.actual.map_or(String::new(), |actual| format!("/{actual}"));
    let times = |option: &OptionSpec| {
        format!("{}{actual}{}", option.expected, amount_words("setup", option.setup))
    };
    let list = step.options.iter().map(name).collect::<Vec<_>>().join("|");
    let first = step.options.first().map(times).unwrap_or_default();
    let has_one_time = step.options.iter().all(|option| times(option) == first);
    if has_one_time && !list.contains('"') && shop.try_resource(&list).is_none() {
        return format!("{list}:{first}");
    }
    let options = step.options.iter().map(|option| format!("{}:{}", name(option), times(option)));
    options.collect::<Vec<_>>().join(" or ")
}

fn progress_line(op: OpId, record: Progress, shop: &Shop) -> String {
    let name = op_word(shop, op);
    let start = exact_moment(shop, record.start);
    let line = match record.end {
        Some(end) => format!("finished {name} {start} {}", exact_moment(shop, end)),
        None => format!("started {name} {start}"),
    };
    if shop.sole_machine(op) == Some(record.machine) {
        return line;
    }
    format!("{line} on {}", quote(&shop.machine(record.machine).name))
}

fn centre_line(name: &str, members: &Members) -> String {
    let members = match members {
        Members::Count(count) => count.to_string(),
        Members::Unlimited => "unlimited".to_owned(),
        Members::Named(names) => match &names[..] {
            // A lone number would be taken for a count.
            [only] if only.parse::<f64>().is_ok() => format!("\"{only}\""),
            _ => names.iter().map(|name| quote(name)).collect::<Vec<_>>().join(" "),
        },
    };
    format!("centre {} {members}", quote(name))
}
