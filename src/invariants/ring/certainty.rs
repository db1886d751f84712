//! How sure a list of generators is.

use crate::control::Control;

/// From the least certain to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// The search was cut off.
    Partial,
    /// It rests on a hypothesis of the user's.
    Conditional,
    /// It rests on a random test.
    Probable,
    Proved,
}

#[derive(Clone, Debug)]
pub struct Certainty {
    pub level: Level,
    /// One or two sentences, with the method.
    pub reason: String,
}

impl Level {
    pub fn name(self) -> &'static str {
        match self {
            Level::Partial => "partial",
            Level::Conditional => "conditional",
            Level::Probable => "probable",
            Level::Proved => "proved",
        }
    }
}

impl Certainty {
    /// Each `argument` here is a sentence without its full stop.
    pub fn proved(argument: &str) -> Self {
        Certainty { level: Level::Proved, reason: format!("{argument}.") }
    }

    /// For an argument with a random step, which `doubt` names, unless the control is proving.
    pub fn unless_random(argument: &str, doubt: &str, control: &Control) -> Self {
        if control.is_proving() {
            return Certainty::proved(argument);
        }
        let reason = format!("{argument}. {doubt}; Proof := true makes it certain.");
        Certainty { level: Level::Probable, reason }
    }

    /// For an argument whose only random steps are in its Groebner bases.
    pub fn by_groebner_bases(argument: &str, control: &Control) -> Self {
        let doubt = "Its Groebner bases come from random choices, and each is wrong with a chance \
                     of about 2^-30 or less";
        Certainty::unless_random(argument, doubt, control)
    }

    pub fn partial(max_degree: u64) -> Self {
        let reason = format!("The search was cut off after degree {max_degree}.");
        Certainty { level: Level::Partial, reason }
    }

    /// The same, if a hypothesis holds. It is a clause that can follow "that".
    pub fn given(self, hypothesis: &str) -> Self {
        let reason = format!("{} This assumes that {hypothesis}.", self.reason);
        Certainty { level: self.level.min(Level::Conditional), reason }
    }

    /// For a list from which needless elements were dropped by their values at random points.
    pub fn after_random_choice(self, control: &Control) -> Self {
        if control.is_proving() || self.level != Level::Proved {
            return self;
        }
        let reason = format!(
            "{} Needless elements were found at random points; Proof := true makes it certain.",
            self.reason
        );
        Certainty { level: Level::Probable, reason }
    }

    /// For a second step that rests on this one.
    pub fn then(self, next: Certainty) -> Self {
        Certainty {
            level: self.level.min(next.level),
            reason: format!("{} {}", self.reason, next.reason),
        }
    }

    /// The same, said of another ring. `subject` names that ring's group.
    pub fn of(self, subject: &str) -> Self {
        Certainty { reason: format!("For {subject}: {}", self.reason), ..self }
    }

    pub fn is_complete(&self) -> bool {
        self.level != Level::Partial
    }
}
