//! A text that changes, and the immutable snapshots that requests work on. This layer words no finding.

pub mod definitions;
pub mod run;

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError, Weak};

use crate::analysis::Analysis;
use crate::analysis::lr::Algorithm;
use crate::dialect::Dialect;
use crate::finding::Finding;
use crate::grammar::{Model, Site, Written};
use crate::lower::{Earlier, Lowered, Place, SourceMap, Wishes, lower};
use crate::settings::{ParserKind, Settings};
use crate::syntax::bnf::{Doubt, Standard};
use crate::syntax::{Hint, Parse, Parser};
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
    lowered: OnceLock<Arc<Lowered>>,
    analysis: OnceLock<Arc<Analysis>>,
    spelled_out: OnceLock<Box<Snapshot>>,
    rivals: OnceLock<Vec<Arc<Snapshot>>>,
    /// Every later stage starts from these.
    pub first_findings: OnceLock<Vec<Finding>>,
}

/// What, besides its text, decides how a document is treated.
#[derive(Clone)]
pub struct Options {
    /// What the file's name suggests.
    pub hint: Hint,
    pub settings: Arc<Settings>,
    /// Where it is, if it is a file.
    pub place: Option<Place>,
}

impl Options {
    pub fn new(hint: Hint, settings: Settings) -> Options {
        Options { hint, settings: Arc::new(settings), place: None }
    }

    pub fn at(self, place: Option<Place>) -> Options {
        Options { place, ..self }
    }

    /// The same options with other settings.
    pub fn with(&self, change: impl FnOnce(&mut Settings)) -> Options {
        let mut options = self.clone();
        change(Arc::make_mut(&mut options.settings));
        options
    }

    fn parser(&self) -> Parser {
        let mut hint = self.hint.clone();
        hint.stated.default_words.clone_from(&self.settings.notation);
        hint.stated.forced_words.clone_from(&self.settings.forced_notation);
        Parser::new(hint)
    }
}

/// The analysis of the newest version that has asked for one.
#[derive(Default)]
struct Latest {
    generation: u64,
    analysis: Option<Arc<Analysis>>,
    /// If the document is a trial, the analysis of the one that it was made from.
    original: Weak<Analysis>,
    /// Freeing a grammar or an automaton takes as long as a hover, so it waits for a quiet moment.
    outdated: Vec<Box<dyn Send>>,
    /// Whichever version was lowered last.
    lowered: Option<Earlier>,
}

const MOST_OUTDATED: usize = 8;

impl Document {
    pub fn new(text: &str, options: Options) -> Document {
        let mut parser = options.parser();
        let parse = parser.parse(text, None);
        Document { parser, snapshot: Arc::new(Snapshot::new(text.into(), Lines::new(text), parse, options)) }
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
        let old = self.snapshot.clone();
        let options = old.options.with(|own| *own = settings);
        let mut parse = old.parse.clone();
        if options.settings.notation != old.options.settings.notation {
            self.parser = options.parser();
            parse = self.parser.parse(&old.text, None);
        }
        self.advance(old.text.clone(), old.lines.clone(), parse, options);
    }

    fn advance(&mut self, text: Arc<str>, lines: Lines, parse: Parse, options: Options) {
        let (generation, latest) = (self.snapshot.generation + 1, self.snapshot.latest.clone());
        self.snapshot = Arc::new(Snapshot { generation, latest, ..Snapshot::new(text, lines, parse, options) });
    }

    /// Stops whatever is still being computed for this document.
    pub fn close(self) {
        let mut latest = self.snapshot.latest();
        latest.analysis.take().iter().for_each(|analysis| analysis.cancel());
    }
}

/// Why nothing is rewritten while there is a [`Snapshot::doubt`].
pub const UNSURE: &str = "it is not certain how the file is to be read; `%notation` settles that";

/// Which analyses a document is checked with.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Checks {
    pub left_recursion: bool,
    /// LL(1).
    pub top_down: bool,
    pub bottom_up: Option<Algorithm>,
}

impl Snapshot {
    fn new(text: Arc<str>, lines: Lines, parse: Parse, options: Options) -> Snapshot {
        Snapshot {
            text,
            lines,
            parse,
            options,
            generation: 0,
            latest: Arc::default(),
            lowered: OnceLock::new(),
            analysis: OnceLock::new(),
            spelled_out: OnceLock::new(),
            rivals: OnceLock::new(),
            first_findings: OnceLock::new(),
        }
    }

    pub fn of(text: &str, options: Options) -> Arc<Snapshot> {
        Document::new(text, options).snapshot
    }

    /// Another file of the same folder and dialect.
    pub fn neighbour(&self, name: &str) -> Option<Arc<Snapshot>> {
        let folder = self.options.place.as_ref()?.folder.clone();
        Some(Snapshot::of(&folder.read(name)?, self.options.clone().at(Some(Place { name: name.to_owned(), folder }))))
    }

    /// What the document would be after `edits`.
    pub fn after(&self, edits: &[Edit]) -> Arc<Snapshot> {
        let trial = Snapshot::of(&crate::text::apply(&self.text, edits), self.options.clone());
        trial.latest().original = self.analysis.get().map(Arc::downgrade).unwrap_or_default();
        trial
    }

    fn latest(&self) -> MutexGuard<'_, Latest> {
        self.latest.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn lowered(&self) -> &Lowered {
        self.lowered.get_or_init(|| {
            let settings = &self.options.settings;
            let earlier =
                self.latest().lowered.clone().filter(|own| std::ptr::eq(Dialect::of(&own.parse), self.dialect()));
            let wishes = Wishes {
                forced_start: settings.forced_start.as_deref(),
                start: settings.start.as_deref(),
                runs_parser: settings.forced_parser.or(settings.parser).is_some(),
                place: self.options.place.as_ref(),
                earlier: earlier.as_ref(),
            };
            let lowered = Arc::new(lower(&self.text, &self.parse, &wishes, self.dialect().lower));
            let own = Earlier { text: self.text.clone(), parse: self.parse.clone(), lowered: lowered.clone() };
            let mut latest = self.latest();
            let replaced = latest.lowered.replace(own);
            latest.outdated.push(Box::new(replaced));
            lowered
        })
    }

    /// The document as a parser needs it: itself, or else with its classes and strings spelled out by characters.
    pub fn runnable(&self) -> &Snapshot {
        let declared = &self.lowered().declared;
        if declared.is_spelled_out || !declared.has_characters {
            return self;
        }
        self.spelled_out.get_or_init(|| {
            let options = self.options.with(|settings| settings.forced_parser = Some(ParserKind::General));
            Box::new(Snapshot::new(self.text.clone(), self.lines.clone(), self.parse.clone(), options))
        })
    }

    pub fn doubt(&self) -> Option<&Doubt> {
        self.parse.reading()?.doubt.as_ref()
    }

    /// The document under each other reading that is as likely as this one.
    pub fn rivals(&self) -> &[Arc<Snapshot>] {
        let Some(Doubt::Rivals(rivals)) = self.doubt() else { return &[] };
        let read = |words: &[String]| {
            Snapshot::of(&self.text, self.options.with(|settings| settings.forced_notation.extend_from_slice(words)))
        };
        self.rivals.get_or_init(|| rivals.iter().map(|rival| read(&rival.choices[1].words)).collect())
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

    pub fn dialect(&self) -> &'static Dialect {
        Dialect::of(&self.parse)
    }

    /// An edit that leaves the grammar as it was inherits the analysis, finished or not. Any other cancels it.
    pub fn analysis(&self) -> &Arc<Analysis> {
        self.analysis.get_or_init(|| {
            let model = self.model();
            let mut latest = self.latest();
            let earlier = latest.analysis.as_ref().map_or(latest.original.clone(), Arc::downgrade);
            let inherited = latest.analysis.clone().filter(|analysis| analysis.model == *model);
            let analysis = inherited.unwrap_or_else(|| Arc::new(Analysis::new(model.clone(), earlier)));
            if self.generation >= latest.generation {
                latest.generation = self.generation;
                let replaced = latest.analysis.replace(analysis.clone());
                if let Some(old) = replaced.filter(|old| !Arc::ptr_eq(old, &analysis)) {
                    old.cancel();
                    latest.outdated.push(Box::new(old));
                }
            }
            analysis
        })
    }

    /// Frees what this version has replaced. While edits keep coming, that waits until a few versions have piled up.
    pub fn free_outdated(&self) {
        let mut latest = self.latest();
        if self.generation >= latest.generation || latest.outdated.len() > MOST_OUTDATED {
            let outdated = std::mem::take(&mut latest.outdated);
            drop((latest, outdated));
        }
    }

    /// A flag beats a directive, which beats the settings.
    pub fn parser_kind(&self) -> Option<ParserKind> {
        let settings = &self.options.settings;
        settings.forced_parser.or(self.lowered().declared.parser).or(settings.parser)
    }

    pub fn checks(&self) -> Checks {
        let (top_down, bottom_up) = match self.parser_kind() {
            // Such grammars are seldom meant for a deterministic parser.
            None if self.lowered().declared.has_characters => (false, false),
            None => (self.dialect().is_top_down, self.dialect().is_bottom_up),
            Some(ParserKind::Ll1) => (true, false),
            Some(ParserKind::General) => (false, false),
            Some(_) => (false, true),
        };
        // llama.cpp refuses left recursion.
        let is_gbnf =
            self.parser_kind().is_none() && self.parse.notation().is_some_and(|notation| notation.is(Standard::Gbnf));
        Checks { left_recursion: top_down || is_gbnf, top_down, bottom_up: bottom_up.then(|| self.algorithm()) }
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
