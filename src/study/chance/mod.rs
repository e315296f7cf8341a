//! Will the plan survive the floor? Risk, periodic review and the experiment.
