//! Priority lists, read back.

use super::*;
use crate::files::import::read_lists;
use crate::plan::{Entry, Lists};
use crate::testing::{dated_shop, in_job_order, shop};

pub const JOBS: [&str; 2] = ["add 1 A:4 B:2", "add 2 B:1 A:1"];
pub const LISTS: &str = "machine,job,step,expected_arrival\nA,1,1,0\nA,2,2,7\nB,1,2,4\nB,2,1,0\n";

fn lists(text: &str, shop: &Shop) -> Result<Lists, String> {
    read_lists(Path::new("in"), text.as_bytes(), shop, &Default::default())
        .map_err(|why| why.to_string())
}

#[test]
fn lists_are_read_as_a_table_as_printed_or_without_arrivals() {
    let shop = shop(&JOBS);
    let expected = Ok(Lists::of(&shop, &in_job_order(&shop)));
    let header = "job | step | Expected arrival";
    let printed =
        format!("# A\n{header}\n1 | 1 | 0\n2 | 2 | 7\n\n\x0c# B\n{header}\n1 | 2 | 4\n2 | 1 | 0\n");
    assert_eq!(lists(LISTS, &shop), expected);
    assert_eq!(lists(&printed, &shop), expected);
    assert_eq!(lists("job,step\n1,1\n2,2\n1,2\n2,1", &shop), expected);
    let dated = LISTS
        .replace(",7", ",Mon 4 Jan 15:00")
        .replace(",4\n", ",2027-01-04 12:00\n")
        .replace(",0", ",4.1.2027 8:00");
    assert_eq!(lists(&dated, &dated_shop(&JOBS)), expected);
}

#[test]
fn lists_that_do_not_fit_the_shop_are_refused() {
    let shop = shop(&JOBS);
    let faults = [
        (LISTS.replace("B,2,1", "A,2,1"), "line 5, column 1 \"machine\": 2.1 is on B, not A"),
        (LISTS.replace("B,2,1", "B,1,2"), "1.2 is also on line 4"),
        (LISTS.replace("B,2,1", "B,9,1"), "there is no job 9"),
        (LISTS.replace("B,2,1", "B,2,3"), "there is no step 3"),
        (LISTS.replace("B,2,1,0\n", ""), "but not 2.1"),
        ("job,step\n2,2\n1,1\n1,2\n2,1".into(), "2.2"),
        ("a,b\n1,2".into(), "lists need the columns"),
    ];
    for (text, part) in faults {
        let why = lists(&text, &shop).unwrap_err();
        assert!(why.contains(part), "{why}");
    }
}

#[test]
fn the_list_that_an_operation_is_on_chooses_its_machine() {
    let shop = shop(&["add 1 A:4 B:2", "add 2 A:1", "centre A 2"]);
    let machines = |text: &str, shop: &Shop| {
        let Lists(lists) = lists(text, shop)?;
        let name = |(machine, entry): (_, &Entry)| {
            format!("{} {}", shop.op_name(entry.op), shop.machine(machine).name)
        };
        let all = lists.iter_enumerated().flat_map(|(m, list)| list.iter().map(move |it| (m, it)));
        Ok::<_, String>(all.map(name).collect::<Vec<_>>().join(", "))
    };
    let text = "machine,job,step\nA-2,1,1\nB,1,2\nA-1,2,1";
    let expected = Ok("2.1 A-1, 1.2 B, 1.1 A-2".to_owned());
    assert_eq!(machines(text, &shop), expected);
    assert_eq!(machines("# A-2\njob,step\n1,1\n1,2\nA-1\n2,1", &shop), expected);
    let fault = |text: &str, shop| machines(text, shop).unwrap_err();
    assert!(fault("job,step\n2,1", &shop).contains("line 2: 2.1 can run on A; name its machine"));
    assert!(fault(&text.replace("A-1", "A"), &shop).contains("A is a centre"));
    let mut forbidden = shop.clone();
    forbidden.edit("forbid 1.1 A-2").unwrap();
    assert!(fault(text, &forbidden).contains("line 2: an assign or a forbid keeps 1.1 off A-2"));
}
