//! The colours of charts, as `0xRRGGBB`. The named ones are Okabe and Ito's, which colour-blind
//! readers can tell apart.

pub const ORANGE: u32 = 0xe6_9f_00;
pub const SKY_BLUE: u32 = 0x56_b4_e9;
pub const GREEN: u32 = 0x00_9e_73;
pub const YELLOW: u32 = 0xf0_e4_42;
pub const BLUE: u32 = 0x00_72_b2;
pub const VERMILION: u32 = 0xd5_5e_00;
pub const PURPLE: u32 = 0xcc_79_a7;

/// What tells jobs apart in a Gantt chart.
pub const JOB_COLOURS: [u32; 8] =
    [ORANGE, SKY_BLUE, GREEN, YELLOW, BLUE, VERMILION, PURPLE, 0x5e_42_a6];

/// `#e69f00`.
pub fn css(colour: u32) -> String {
    format!("#{colour:06x}")
}
