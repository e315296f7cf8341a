//! `isp solve`, and what all commands share: exit codes, suggestions, pipes and help.

use std::process::Stdio;

use crate::Desk;

#[test]
fn solve_answers_with_the_fields_that_scripts_rely_on() {
    let answer = Desk::default().json("solve paper --edit 'pin 6.1 0'");
    assert_eq!(
        (&answer["method"], &answer["objective"]),
        (&"best".into(), &"max-tardiness".into())
    );
    assert_eq!((&answer["value"], &answer["bound"]), (&10.into(), &10.into()));
    assert_eq!(
        (&answer["optimal"], &answer["measures"]["max-tardiness"]),
        (&true.into(), &10.into())
    );
    assert!(answer["seconds"].is_f64());
    assert_eq!(answer["improvements"].as_array().unwrap().last().unwrap()["value"], 10);
    assert_eq!(
        (answer["jobs"].as_array().unwrap().len(), &answer["jobs"][0]["due"]),
        (7, &26.into())
    );
    let pinned = serde_json::json!({"job": "6", "step": 1, "machine": "E", "start": 0, "end": 22});
    assert!(answer["operations"].as_array().unwrap().contains(&pinned));
}

#[test]
fn solve_says_first_how_good_the_plan_is() {
    let text = Desk::default().ok("solve paper --edit 'due 6 30' --edit 'relax 6 10'");
    let first = text.lines().next().unwrap();
    assert!(first.contains("max tardiness 4 against relaxed goals, optimal"), "{first}");
    assert!(text.contains("6.1"));
}

#[test]
fn a_saved_plan_is_the_start_of_the_next() {
    let desk = Desk::default();
    let first = desk.json("solve paper --plan figure-1 -o week.ron");
    assert_eq!(first["jobs"][5]["completion"], 48);
    assert_eq!(desk.json("solve week.ron --edit 'due 2 47'")["operations"], first["operations"]);
    assert_eq!(
        desk.json("solve week.ron --fresh")["operations"],
        desk.json("solve paper")["operations"]
    );
}

#[test]
fn each_kind_of_failure_has_its_exit_code() {
    let desk = Desk::default();
    desk.write("orders.csv", "job,machine,duration\n1,A,3\n");
    for (line, code, words) in [
        ("solve papr", 1, "did you mean paper?"),
        ("solve order.csv", 1, "did you mean orders.csv?"),
        ("solve .", 1, "a folder"),
        ("solve paper --edit 'deu 3 30'", 1, "--edit 'deu 3 30': \"deu\" is not an edit"),
        ("solve paper --plan figure-2", 1, "it has figure-1"),
        ("solve paper --due-factor 2", 1, "this is a scenario"),
        ("solve", 2, "<SHOP>"),
        ("paper solve", 2, "a command comes first"),
        ("slove paper", 2, "did you mean solve?"),
        ("solve paper --method tabo", 2, "tabu"),
        ("solve paper --time-limt 1", 2, "--time-limit"),
        ("solve paper --time-limit nan", 2, "a number of seconds"),
        ("solve paper --method tabu --trace", 2, "--method hsp"),
        ("solve paper -o plan.pdf", 2, ".svg"),
        ("convert paper -o shop.svg", 2, ".ron"),
        ("solve paper --edit 'pin 6.1 0' --edit 'pin 7.1 10' --json", 3, "7.1"),
        ("solve paper --edit 'due 6 20' --edit 'firm 6'", 3, "25"),
    ] {
        desk.fails(line, code, words);
    }
}

#[test]
fn no_escape_sequence_reaches_the_terminal() {
    let desk = Desk::default();
    desk.write("named.ron", r#"(version: 1, name: "\u{1b}[2J", about: "\u{1b}[2J")"#);
    for line in
        ["solve named.ron --plan x", "solve \u{1b}[2J", "solve paper --edit 'due \u{1b}[2J 3'"]
    {
        let run = desk.run(line);
        let printed = run.stdout + &run.stderr;
        assert!(printed.contains("[2J") && !printed.contains('\u{1b}'), "{printed:?}");
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let desk = Desk::default();
    for line in
        ["solve paper", "solve paper --trace", "examples", "completions bash", "man", "--help"]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = desk.command(line).stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]), "isp {line}");
    }
}

#[test]
fn every_example_can_be_planned() {
    let desk = Desk::default();
    let examples = desk.json("examples");
    assert!(desk.ok("examples").contains("paper (12 jobs, 6 machines)"));
    for example in examples.as_array().unwrap() {
        let answer = desk.json(&format!("solve {} --iterations 200", example["name"]));
        assert!(!answer["operations"].as_array().unwrap().is_empty());
    }
}

#[test]
fn completions_and_man_pages_know_the_flags() {
    let desk = Desk::default();
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(desk.ok(&format!("completions {shell}")).contains("time-limit"), "{shell}");
    }
    assert!(desk.ok("man").contains(".TH isp 1"));
    desk.ok("man -o man1");
    assert!(desk.read("man1/isp-solve.1").contains("iterations"));
}

#[test]
fn the_solvers_environment_variables_change_nothing() {
    let desk = Desk::default();
    let mut table = String::from("job,machine,duration,due\n");
    for (job, step) in (0..9).flat_map(|job| (0..5).map(move |step| (job, step))) {
        let machine = (job + step * (1 + job % 4)) % 5;
        table +=
            &format!("{job},M{machine},{},40\n", 1 + (7 * job * job + 11 * step * job + step) % 19);
    }
    desk.write("shop.csv", table);
    let settings = [
        "LOG_DECISIONS",
        "STATS_AT_SOLUTION",
        "PRINT_RUNNING_STATS",
        "DYNAMIC_EDGES",
        "MAX_CLAUSE_SHARING_SIZE",
        "SAT_LBD_LOCK_LEVEL",
        "STN_THEORY_PROPAGATION",
        "STN_EXTENSIVE_TESTS",
        "SMT_PREFER_MIN_VALUE",
        "SMT_INITIALLY_ALLOWED_CONFLICT",
        "SMT_INCREASE_RATIO_FOR_ALLOWED_CONFLICTS",
        "ACTIVITY_USES_LNS",
    ];
    // The second sums two jobs, which makes a constraint of three terms.
    for line in [
        "solve shop.csv --objective total-tardiness --iterations 60000 --json",
        "solve shop.csv --objective total-tardiness --iterations 500 --json --edit 'due 0 none' \
         --edit 'due 1 none' --edit 'due 2 none' --edit 'due 3 none' --edit 'due 4 none' \
         --edit 'due 5 none' --edit 'due 6 none'",
    ] {
        let solved = |command: &mut std::process::Command| {
            let output = command.output().unwrap();
            let answer: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
            let stderr = String::from_utf8(output.stderr).unwrap();
            (answer["operations"].clone(), answer["bound"].clone(), stderr)
        };
        // The solver complains of a value that it cannot parse, whenever it reads one.
        let nonsense = settings.map(|name| (format!("ARIES_{name}"), "nonsense"));
        assert_eq!(solved(desk.command(line).envs(nonsense)), solved(&mut desk.command(line)));
    }
}
