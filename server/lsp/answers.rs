//! What has been worked out for one version of a document. Editors ask for code actions on every move of the cursor.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use lsp_types::CodeAction;
use rustc_hash::FxHashMap;

use super::convert::View;
use crate::finding::Finding;
use crate::findings::{Cancelled, Stage, findings};
use crate::fix::Rank;

#[derive(Default)]
pub struct Answers {
    by_stage: [OnceLock<Result<Vec<Finding>, Cancelled>>; 3],
    offers: Mutex<FxHashMap<AttemptId, Arc<Offer>>>,
}

/// A stage, the number of one of its findings, and that of an attempt to fix it.
pub type AttemptId = (Stage, usize, usize);

/// A fix as the client gets it. The fix itself holds the analysis of its result, and is too large to keep.
pub type Offer = OnceLock<Option<(CodeAction, Rank)>>;

impl View {
    pub fn findings(&self, stage: Stage) -> Result<&[Finding], Cancelled> {
        let found = self.answers.by_stage[stage as usize].get_or_init(|| findings(&self.snapshot, stage));
        found.as_deref().map_err(|cancelled| *cancelled)
    }

    pub fn offer(&self, attempt: AttemptId) -> Arc<Offer> {
        self.answers.offers.lock().unwrap_or_else(PoisonError::into_inner).entry(attempt).or_default().clone()
    }
}
