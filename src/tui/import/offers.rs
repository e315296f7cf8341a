//! The answers that a row can be given.

use super::doubt::Doubt;
use super::draft::Draft;
use super::rows::{self, ABOUT_IGNORED, IGNORED};
use crate::files::import::{Answer, Choice, ColumnUse, Mapping, Role};

pub struct Offer {
    pub answer: Answer,
    pub name: String,
    pub meaning: String,
    /// Whether the reader thinks it possible.
    pub is_likely: bool,
}

pub fn for_doubt(doubt: &Doubt) -> Vec<Offer> {
    doubt.choices.iter().map(of_choice).collect()
}

fn of_choice(Choice { answer, meaning }: &Choice) -> Offer {
    let name = meaning.clone();
    Offer { answer: answer.clone(), name, meaning: answer.to_string(), is_likely: true }
}

/// What its warning proposes, the roles that its contents fit, and then all the others.
pub fn for_column(draft: &Draft, column: &ColumnUse) -> Vec<Offer> {
    let of_role = |role: Option<Role>| Offer {
        answer: Answer::Column(Mapping::new(role, &column.flag_name)),
        name: role.map_or(IGNORED, Role::name).to_owned(),
        meaning: role.map_or(ABOUT_IGNORED, Role::about).to_owned(),
        is_likely: role.is_none_or(|role| role == Role::Detail || column.fitting.contains(&role)),
    };
    let doubts = draft.doubts.iter().filter(|doubt| rows::is_about(doubt, column));
    let proposed = doubts.flat_map(|doubt| &doubt.choices).map(|choice| match &choice.answer {
        Answer::Column(mapping) if mapping.header == column.flag_name => {
            Offer { meaning: choice.meaning.clone(), is_likely: true, ..of_role(mapping.role) }
        }
        _ => of_choice(choice),
    });
    let mut offers: Vec<_> = proposed.collect();

    let mut fitting = column.fitting.clone();
    fitting.sort_by_key(|role| !draft.lacking.contains(role));
    let unread = [Some(Role::Detail), None];
    let others = draft.lacking.iter().copied().chain(Role::offered()).map(Some);
    for offer in fitting.into_iter().map(Some).chain(unread).chain(others).map(of_role) {
        if offers.iter().all(|earlier| earlier.answer != offer.answer) {
            offers.push(offer);
        }
    }
    offers
}
