//! LEKIN's `.mch` file: work centres, their machines and their setups.

use std::collections::HashMap;

use super::fragment::Fragment;
use super::lekin_lines::{KeyLine, key_lines, unknown};
use crate::files::import::error::ImportError;
use crate::files::import::report::Report;
use crate::files::import::source::Source;
use crate::shop::{Changeover, Constraint, Invalid, Members, Pattern, Resource, Shop, Time};

struct WorkCentre<'a> {
    line: usize,
    own: Equipment<'a>,
    machines: Vec<Equipment<'a>>,
    /// Each is `from;to;time`.
    setups: Vec<Fragment<'a>>,
}

/// What the file says alike of a work centre and of one of its machines.
struct Equipment<'a> {
    name: &'a str,
    release: Time,
    /// The family that it is set up for at first.
    status: Option<&'a str>,
}

impl<'a> Equipment<'a> {
    fn named(name: &'a str) -> Self {
        Self { name, release: Time::ZERO, status: None }
    }
}

pub fn read(source: Source, text: &str, shop: &mut Shop, report: &mut Report) {
    let mut centres = Vec::new();
    for field in key_lines(text) {
        let taken = take_field(&mut centres, &field);
        report.keep(taken.map_err(|why| source.fault_on(field.line, why)));
    }
    for centre in &centres {
        report.keep(centre.add_to(shop, source));
    }
}

fn take_field<'a>(centres: &mut Vec<WorkCentre<'a>>, field: &KeyLine<'a>) -> Result<(), Invalid> {
    match &*field.key {
        "ordinary" | "flexible" | "single" | "rgb" | "comment" => {}
        "workcenter" => centres.push(WorkCentre {
            line: field.line,
            own: Equipment::named(field.value),
            machines: Vec::new(),
            setups: Vec::new(),
        }),
        key => centres.last_mut().ok_or_else(|| unknown(key))?.take_field(field)?,
    }
    Ok(())
}

impl<'a> WorkCentre<'a> {
    fn take_field(&mut self, field: &KeyLine<'a>) -> Result<(), Invalid> {
        let value = field.value;
        match &*field.key {
            "machine" => self.machines.push(Equipment::named(value)),
            "release" => self.last_named().release = value.parse()?,
            "status" => self.last_named().status = Some(value).filter(|status| !status.is_empty()),
            "setup" => self.setups.extend(Fragment { line: field.line, text: value }.words()),
            "speed" if value.parse() == Ok(1.0) => {}
            "speed" => return Err(Invalid::new("machine speeds are not supported")),
            key => return Err(unknown(key)),
        }
        Ok(())
    }

    fn last_named(&mut self) -> &mut Equipment<'a> {
        self.machines.last_mut().unwrap_or(&mut self.own)
    }

    fn add_to(&self, shop: &mut Shop, source: Source) -> Result<(), ImportError> {
        let fault = |why: Invalid| source.fault_on(self.line, why);
        let resource = self.add_machines(shop).map_err(fault)?;
        self.close_until_release(resource, shop).map_err(fault)?;
        self.add_setups(resource, shop, source)?;
        // A status matters only where some setup takes time.
        if has_setups(resource, shop) {
            self.mount_statuses(resource, shop).map_err(fault)?;
        }
        Ok(())
    }

    /// A work centre of one machine is that machine.
    fn add_machines(&self, shop: &mut Shop) -> Result<Resource, Invalid> {
        let centre = self.own.name;
        if self.machines.len() <= 1 {
            return Ok(Resource::Machine(shop.add_machine(centre)?));
        }
        // A machine's name need only be unique within its work centre.
        let unique_name = |&Equipment { name, .. }: &Equipment| {
            let is_taken = name == centre || shop.resource_named(name).is_some();
            if is_taken { format!("{centre}-{name}") } else { name.to_owned() }
        };
        let members = Members::Named(self.machines.iter().map(unique_name).collect());
        shop.add_centre(centre, &members)
    }

    fn close_until_release(&self, resource: Resource, shop: &mut Shop) -> Result<(), Invalid> {
        let members: Vec<_> = shop.members(resource).collect();
        for (place, member) in members.into_iter().enumerate() {
            let of_machine = self.machines.get(place).map_or(Time::ZERO, |it| it.release);
            for release in [of_machine, self.own.release] {
                shop.check_time("the release", release)?;
            }
            let free = of_machine.max(self.own.release);
            if free > Time::ZERO {
                shop.impose(Constraint::Down(member, Time::ZERO, free))?;
            }
        }
        Ok(())
    }

    fn add_setups(
        &self,
        resource: Resource,
        shop: &mut Shop,
        source: Source,
    ) -> Result<(), ImportError> {
        let mut times = HashMap::new();
        for &Fragment { line, text } in &self.setups {
            let fault = |why: Invalid| source.fault_on(line, why);
            let (rule, time) = setup(text, resource).map_err(fault)?;
            let earlier = times.insert((rule.from.clone(), rule.to.clone()), time);
            if earlier.is_some_and(|earlier| earlier != time) {
                return Err(
                    source.fault_on(line, format!("the setup {text} was given another time"))
                );
            }
            if time != Time::ZERO {
                shop.set_changeover(&rule, Some(time)).map_err(fault)?;
            }
        }
        Ok(())
    }

    fn mount_statuses(&self, resource: Resource, shop: &mut Shop) -> Result<(), Invalid> {
        let members: Vec<_> = shop.members(resource).collect();
        for (place, member) in members.into_iter().enumerate() {
            let of_machine = self.machines.get(place).and_then(|machine| machine.status);
            if let Some(status) = of_machine.or(self.own.status) {
                shop.mount(member, Some(status.into()))?;
            }
        }
        Ok(())
    }
}

fn setup(text: &str, place: Resource) -> Result<(Changeover, Time), Invalid> {
    let [from, to, time] = text.split(';').collect::<Vec<_>>()[..] else {
        return Err(Invalid::new(format!("write a setup as from;to;time, not \"{text}\"")));
    };
    let rule =
        Changeover { place: Some(place), from: Pattern::parse(from), to: Pattern::parse(to) };
    Ok((rule, time.parse()?))
}

pub fn has_setups(resource: Resource, shop: &Shop) -> bool {
    shop.changeover_rules().contains_key(&Some(resource))
}
