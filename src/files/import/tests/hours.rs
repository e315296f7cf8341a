//! Working hours from sheets of shifts and from columns of weekdays.

use super::workbooks::workbook;
use super::*;

const STEPS: (&str, &str) = ("Steps", "Job,Machine,Hours\nA,Saw,1\nA,Mill,2");
const SHIFTS: (&str, &str) =
    ("Shifts", "Shift,Days,Start,End\nDay,Mon-Fri,7:00 AM,3:30 PM\nLate,Mon-Thu,15:30,23:30");

/// The hours of the saw and of the mill.
#[track_caller]
fn hours(sheets: &[(&str, &str)]) -> [String; 2] {
    let imported = imported(workbook(&[&[STEPS], sheets].concat()), &START);
    assert_eq!(imported.warnings, []);
    let shop = imported.shop;
    let week = |name| shop.shifts_of(shop.machine_named(name).unwrap()).map(ToString::to_string);
    ["Saw", "Mill"].map(|name| week(name).unwrap_or_default())
}

#[test]
fn hours_are_read_in_any_language() {
    let week = "mon-thu 08:00-16:00; fri 08:00-12:00";
    for sheet in [
        (
            "Postes",
            "Poste,Lun,Mar,Mer,Jeu,Ven,Sam\nSaw,8h-16h,8h-16h,8h-16h,8h-16h,8h00-12h00,fermé",
        ),
        ("Máquinas", "Máquina,Lu,Ma,Mi,Ju,Vi,Sá,Do\nSaw,8,8,8,8,4,0,0"),
        ("Máquinas", "Máquina,Seg,Ter,Qua,Qui,Sex\nSaw,8,8,8,8,4"),
        ("Machines", "Machine,Ma,Di,Wo,Do,Vr\nSaw,8,8,8,8,4"),
        ("Maschinen", "Maschine,Mo,Di,Mi,Do,Fr\nSaw,8,8,8,8,4"),
        ("Turni", "Turno,Giorni,Ora inizio,Ora fine\nA,Lun-Gio,08:00,16:00\nB,Ven,08:00,12:00"),
        ("Ploegen", "Ploeg,Dagen,Begintijd,Eindtijd\nA,ma t/m do,08:00,16:00\nB,vr,08:00,12:00"),
        ("Turnos", "Turno,Días,Desde,Hasta\nA,Lunes a jueves,08:00,16:00\nB,Viernes,08:00,12:00"),
    ] {
        assert_eq!(hours(&[sheet])[0], week, "{sheet:?}");
    }
}

#[test]
fn machines_work_the_shifts_that_they_name() {
    let both = "mon-thu 07:00-23:30; fri 07:00-15:30";
    let list = ("Machines", "Machine,Shift pattern\nSaw,Day\nMill,Day + Late");
    assert_eq!(hours(&[list, SHIFTS]), ["mon-fri 07:00-15:30", both]);
    assert_eq!(hours(&[SHIFTS]), [both, both]);
    let slip = ("Machines", "Machine,Shifts\nSaw,Day\nMill,Night");
    refuses(workbook(&[STEPS, slip, SHIFTS]), &START, &["row 3", "no shift \"Night\""]);
}

#[test]
fn a_weekday_has_its_hours_or_their_number() {
    let list = "Machine,Mon,Tue,Wed,Sat\nSaw,08:00 - 12:00; 13:00 – 15:00,8-12,8-12,closed\nMill,16,7.5,0,";
    let expected =
        ["mon 08:00-12:00,13:00-15:00; tue-wed 08:00-12:00", "mon 08:00-00:00; tue 08:00-15:30"];
    assert_eq!(hours(&[("Machines", list)]), expected);
    let slip = list.replace("7.5", "long");
    refuses(workbook(&[STEPS, ("Machines", &slip)]), &START, &["row 3, column C", "not hours"]);
}

#[test]
fn a_calendar_may_have_a_row_for_each_day_or_marks() {
    let rows = "Machine,Day,From,To\nSaw,Monday,06:00,14:00\nSaw,Tuesday,06:00,14:00";
    assert_eq!(hours(&[("Calendar", rows)]), ["mon-tue 06:00-14:00", ""]);
    let marks = "Name,Start time,End time,Mon,Tue,Wed\nNight,22:00,06:00,x,,x";
    assert_eq!(hours(&[("Shifts", marks)])[0], "mon 22:00-06:00; wed 22:00-06:00");
}

#[test]
fn hours_in_a_shop_without_dates_are_warned_of() {
    warns(workbook(&[STEPS, SHIFTS]), &[], &["sheet \"Shifts\"", "--start"]);
}
