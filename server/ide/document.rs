//! A text that changes, and the immutable snapshots that requests work on.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use crate::analysis::Analysis;
use crate::analysis::lr::Algorithm;
use crate::finding::Finding;
use crate::grammar::{Model, Site, Written};
use crate::lower::{Lowered, SourceMap, lower};
use crate::settings::{ParserKind, Settings};
use crate::syntax::{Dialect, Parse, Parser};
use crate::text::{Edit, Lines, Span};

pub struct Document {
    parser: Parser,
    snapshot: Arc<Snapshot>,
}

/// One version of a text. What follows from it is worked out when first asked for.
pub struct Snapshot {
    pub text: Arc<str>,
    pub lines: Lines,
    pub parse: Parse,
    pub options: Options,
    generation: u64,
    latest: Arc<Mutex<Latest>>,
    lowered: OnceLock<Lowered>,
    analysis: OnceLock<Arc<Analysis>>,
    /// Every later stage starts from these.
    pub(super) first_findings: OnceLock<Vec<Finding>>,
}

/// What, besides its text, decides how a document is treated.
#[derive(Clone)]
pub struct Options {
    /// The dialect that the file's name suggests.
    pub hint: Dialect,
    pub settings: Arc<Settings>,
    /// The file's encoding has no `ε`.
    pub latin: bool,
}

impl Options {
    pub fn new(hint: Dialect, settings: Settings) -> Options {
        Options { hint, settings: Arc::new(settings), latin: false }
    }
}

/// The analysis of the newest version that has asked for one.
#[derive(Default)]
struct Latest {
    generation: u64,
    analysis: Option<Arc<Analysis>>,
    /// Freeing an automaton takes as long as a hover, so it waits for a quiet moment.
    outdated: Option<Arc<Analysis>>,
}

impl Document {
    pub fn new(text: &str, options: Options) -> Document {
        let mut parser = Parser::new(options.hint);
        let parse = parser.parse(text, None);
        let snapshot = Snapshot {
            text: text.into(),
            lines: Lines::new(text),
            parse,
            options,
            generation: 0,
            latest: Arc::default(),
            lowered: OnceLock::new(),
            analysis: OnceLock::new(),
            first_findings: OnceLock::new(),
        };
        Document { parser, snapshot: Arc::new(snapshot) }
    }

    pub fn snapshot(&self) -> &Arc<Snapshot> {
        &self.snapshot
    }

    pub fn edit(&mut self, edit: &Edit) {
        let mut lines = self.snapshot.lines.clone();
        lines.apply(edit);
        let text: Arc<str> = lines.text().into();
        let parse = self.parser.parse(&text, Some(edit));
        self.advance(text, lines, parse, self.snapshot.options.clone());
    }

    pub fn set_settings(&mut self, settings: Settings) {
        let old = &self.snapshot;
        let options = Options { settings: Arc::new(settings), ..old.options.clone() };
        self.advance(old.text.clone(), old.lines.clone(), old.parse.clone(), options);
    }

    fn advance(&mut self, text: Arc<str>, lines: Lines, parse: Parse, options: Options) {
        let (generation, latest) = (self.snapshot.generation + 1, self.snapshot.latest.clone());
        self.snapshot = Arc::new(Snapshot {
            text,
            lines,
            parse,
            options,
            generation,
            latest,
            lowered: OnceLock::new(),
            analysis: OnceLock::new(),
            first_findings: OnceLock::new(),
        });
    }

    /// Stops whatever is still being computed for this document.
    pub fn close(self) {
        let mut latest = self.snapshot.latest.lock().unwrap_or_else(PoisonError::into_inner);
        latest.analysis.take().iter().for_each(|analysis| analysis.cancel());
    }
}

/// Which analyses a document is checked with.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Checks {
    /// Left recursion and LL(1).
    pub top_down: bool,
    pub bottom_up: Option<Algorithm>,
}

impl Snapshot {
    pub fn of(text: &str, options: Options) -> Arc<Snapshot> {
        Document::new(text, options).snapshot
    }

    /// What the document would be after `edits`.
    pub fn after(&self, edits: &[Edit]) -> Arc<Snapshot> {
        Snapshot::of(&crate::text::apply(&self.text, edits), self.options.clone())
    }

    pub fn lowered(&self) -> &Lowered {
        self.lowered.get_or_init(|| lower(&self.text, &self.parse))
    }

    pub fn model(&self) -> &Arc<Model> {
        &self.lowered().model
    }

    pub fn written(&self) -> &Written {
        &self.model().written
    }

    pub fn map(&self) -> &SourceMap {
        &self.lowered().map
    }

    pub fn span(&self, site: Site) -> Span {
        self.map().span(site)
    }

    pub fn dialect(&self) -> Dialect {
        self.parse.dialect()
    }

    /// An edit that leaves the grammar as it was inherits the analysis, finished or not. Any other cancels it.
    pub fn analysis(&self) -> &Arc<Analysis> {
        self.analysis.get_or_init(|| {
            let model = self.model();
            let mut latest = self.latest.lock().unwrap_or_else(PoisonError::into_inner);
            let inherited = latest.analysis.clone().filter(|analysis| analysis.model == *model);
            let analysis = inherited.unwrap_or_else(|| Arc::new(Analysis::new(model.clone())));
            if self.generation >= latest.generation {
                latest.generation = self.generation;
                let replaced = latest.analysis.replace(analysis.clone());
                if let Some(old) = replaced.filter(|old| !Arc::ptr_eq(old, &analysis)) {
                    old.cancel();
                    latest.outdated = Some(old);
                }
            }
            analysis
        })
    }

    /// Frees the analysis that this document's newest one replaced.
    pub fn free_outdated(&self) {
        let outdated = self.latest.lock().unwrap_or_else(PoisonError::into_inner).outdated.take();
        drop(outdated);
    }

    /// A flag beats a directive, which beats the settings.
    pub fn parser_kind(&self) -> Option<ParserKind> {
        let settings = &self.options.settings;
        settings.forced_parser.or(self.lowered().declared.parser).or(settings.parser)
    }

    pub fn checks(&self) -> Checks {
        match self.parser_kind() {
            None => Checks { top_down: self.dialect() == Dialect::Bnf, bottom_up: Some(self.algorithm()) },
            Some(ParserKind::Ll1) => Checks { top_down: true, bottom_up: None },
            Some(ParserKind::General) => Checks { top_down: false, bottom_up: None },
            Some(_) => Checks { top_down: false, bottom_up: Some(self.algorithm()) },
        }
    }

    /// Whether no flag or setting picks another automaton than the file's generator would build.
    pub fn has_own_automaton(&self) -> bool {
        let own = self.lowered().declared.parser.and_then(Algorithm::of_parser).unwrap_or(Algorithm::Lalr1);
        self.algorithm() == self.analysis().algorithm(own)
    }

    /// The LR automaton that reports show, whether or not its conflicts are findings.
    pub fn algorithm(&self) -> Algorithm {
        self.analysis().algorithm(self.parser_kind().and_then(Algorithm::of_parser).unwrap_or(Algorithm::Lalr1))
    }
}
