//! The standard benchmark format.

use crate::shop::{JobSpec, Shop, StepSpec};

fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines().map(str::trim)).filter(|(_, l)| !l.is_empty() && !l.starts_with('#'))
}

pub fn recognises(text: &str) -> bool {
    let first = lines(text).next();
    first.is_some_and(|(_, line)| line.split_whitespace().all(|n| n.parse::<u64>().is_ok()))
}

pub fn read(text: &str, shop: &mut Shop) -> Result<(), String> {
    let mut lines = lines(text);
    let machines = lines.next().and_then(|(_, l)| l.split_whitespace().nth(1)?.parse().ok());
    for machine in 0..machines.unwrap_or(0u16) {
        shop.add_machine(&format!("M{machine}")).map_err(|why| why.to_string())?;
    }
    for (job, (number, line)) in (1..).zip(lines) {
        let words: Vec<_> = line.split_whitespace().collect();
        let mut route = Vec::new();
        for [machine, time] in words.as_chunks().0.iter().filter(|pair| pair[0] != "-1") {
            let expected = time.parse().map_err(|why| format!("line {number}: {why}"))?;
            route.push(StepSpec { machine: format!("M{machine}"), expected, actual: None });
        }
        shop.add_job(&JobSpec { name: format!("{job}"), route, ..JobSpec::default() })
            .map_err(|why| format!("line {number}: {why}"))?;
    }
    Ok(())
}
