//! `%accept` and `%reject`: tests inside the grammar.

use super::Cancelled;
use crate::document::Snapshot;
use crate::document::run::{Failure, Runner};
use crate::finding::{Code, Finding};
use crate::interpret::Method;

pub fn report(snapshot: &Snapshot, found: &mut Vec<Finding>) -> Result<(), Cancelled> {
    let tests = &snapshot.lowered().declared.tests;
    // While a rule cannot be read, a test says nothing.
    if tests.is_empty() || !snapshot.parse.errors.is_empty() {
        return Ok(());
    }
    // Precedence can reject sentences, so a grammar that names an LR parser is tested with that.
    let method = snapshot.parser_kind().and(snapshot.checks().bottom_up).map_or(Method::General, Method::ShiftReduce);
    let runner = Runner::new(snapshot).map(Runner::stopping_at_first_error);
    for test in tests {
        let result = runner.as_ref().map_err(Failure::clone).and_then(|runner| runner.run(method, &test.input));
        let complaint = match result {
            Err(Failure::Cancelled) => return Err(Cancelled),
            Err(Failure::Refused(reason)) => format!("this test cannot be run: {reason}"),
            Ok(parsed) if parsed.is_accepted() == test.should_accept => continue,
            Ok(parsed) => match parsed.run.errors.first().zip(parsed.error_positions().first()) {
                Some((error, at)) => format!(
                    "the grammar rejects this input at character {}: {}",
                    at.column + 1,
                    parsed.complaint(error)
                ),
                None if !snapshot.runnable().lowered().declared.loose_exceptions.is_empty() => {
                    "this test cannot be decided: the input is accepted, but only with the exceptions left out"
                        .to_owned()
                }
                None => "the grammar accepts this input, but should reject it".to_owned(),
            },
        };
        found.push(Finding::warning(Code::FailedTest, test.span.clone(), complaint));
    }
    Ok(())
}
