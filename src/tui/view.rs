//! The views by name.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum View {
    #[default]
    Plan,
    Hsp,
    Replay,
    Risk,
    Compare,
    Changes,
    Load,
    Why,
}

impl View {
    pub const ALL: [Self; 8] = [
        Self::Plan,
        Self::Hsp,
        Self::Replay,
        Self::Risk,
        Self::Compare,
        Self::Changes,
        Self::Load,
        Self::Why,
    ];

    pub const fn title(self) -> &'static str {
        match self {
            Self::Plan => "Plan",
            Self::Hsp => "HSP",
            Self::Replay => "Replay",
            Self::Risk => "Risk",
            Self::Compare => "Compare",
            Self::Changes => "Changes",
            Self::Load => "Load",
            Self::Why => "Why",
        }
    }

    /// The command that shows it.
    pub fn command(self) -> String {
        format!("show-{}", self.title().to_lowercase())
    }
}
