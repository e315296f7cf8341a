//! Shows a page's scene in the real views.

use crate::floor::Times;
use crate::shop::Shop;
use crate::solve::hsp::Column;
use crate::study::lesson::{Fact, Stage, StagedView};
use crate::tui::action::Action;
use crate::tui::hsp::{self, Concealed};
use crate::tui::replay::ReplayView;
use crate::tui::view::View;
use crate::workspace::{UndoStep, Workspace};

/// The view does not print the fact that is `asked`.
pub fn show(Stage { scenario, solution, selected, shown }: Stage, asked: Option<&Fact>) -> Action {
    let view = match shown {
        StagedView::Plan => Action::Show(View::Plan),
        StagedView::Hsp { run, panel } => {
            let concealed = asked.and_then(|fact| concealed(fact, run.shop()));
            Action::Show(View::Hsp).then(hsp::show(*run, panel, concealed))
        }
        StagedView::Replay { replay, plan, made, is_ahead } => {
            let times = Times::usual(&scenario.shop);
            Action::Show(View::Replay).then(Action::set(move |view: &mut ReplayView| {
                view.show(replay.procedure, times, plan.as_deref());
                if is_ahead { view.open_ahead(made) } else { view.open_after(made) }
            }))
        }
    };
    let mut workspace = Workspace::new(scenario);
    workspace.accept(solution, UndoStep::Opening);
    Action::ClearStatus
        .then(Action::Lend(Box::new(workspace)))
        .then(Action::Select(selected))
        .then(view)
}

fn concealed(fact: &Fact, shop: &Shop) -> Option<Concealed> {
    let columns = match fact {
        // Bounds are often equal, and the priority is a sum of them.
        Fact::Bound(..) => [&Column::BOUNDS[..], &[Column::Priority]].concat(),
        Fact::Class(_) => vec![Column::Class],
        Fact::Priority(_) => vec![Column::Priority],
        _ => return None,
    };
    Some(Concealed { op: shop.find_op(fact.operation()?).ok()?, columns })
}
