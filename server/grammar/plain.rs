//! Plain BNF, stored densely.

use std::ops::{Deref, Range};
use std::sync::OnceLock;

use index_vec::{Idx, IndexVec};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{
    Name, ProductionId, Role, RuleId, SetTable, Site, Symbol, Terminal, TerminalId, TerminalSet, Terminals, Written,
};
use crate::lists::Lists;

#[derive(Debug)]
pub struct Grammar {
    pub terminals: IndexVec<TerminalId, Terminal>,
    pub rules: IndexVec<RuleId, Rule>,
    pub productions: IndexVec<ProductionId, Production>,
    pub starts: Vec<RuleId>,
    /// A terminal is written `$`, so the end of input cannot be shown that way.
    pub writes_dollar: bool,
    symbols: Vec<Symbol>,
    sites: Vec<Site>,
    default_precedence: bool,
    helper_names: FxHashMap<Name, usize>,
    uses: OnceLock<Uses>,
}

#[derive(Debug)]
pub struct Rule {
    pub name: Name,
    pub role: Role,
    pub productions: SmallVec<[ProductionId; 4]>,
    pub site: Site,
}

#[derive(Debug)]
pub struct Production {
    pub lhs: RuleId,
    /// The terminal whose precedence the production has, if that has any.
    pub precedence: Option<TerminalId>,
    /// The written alternative that it comes from.
    pub site: Site,
    rhs: Range<u32>,
}

/// Where each rule stands in productions.
pub type Uses = Lists<RuleId, (ProductionId, u32)>;

/// A symbol of a production with the place where it is written.
pub type Part = (Symbol, Site);

impl Grammar {
    /// The symbols of `written`, with no production yet.
    pub fn with_symbols_of(written: &Written) -> Grammar {
        let rules = written.rules.iter();
        let alternatives = rules.clone().flat_map(|rule| &rule.alternatives);
        let (productions, symbols) = alternatives.fold((0, 0), |sums, own| (sums.0 + 1, sums.1 + own.elements.len()));
        Grammar {
            terminals: written.terminals.clone(),
            rules: rules
                .map(|rule| Rule {
                    name: rule.name.clone(),
                    role: rule.role,
                    productions: SmallVec::new(),
                    site: rule.site,
                })
                .collect(),
            productions: IndexVec::with_capacity(productions),
            starts: written.starts.clone(),
            writes_dollar: written.terminals.iter().any(|terminal| &*terminal.name == "$"),
            symbols: Vec::with_capacity(symbols),
            sites: Vec::with_capacity(symbols),
            default_precedence: written.default_precedence,
            helper_names: FxHashMap::default(),
            uses: OnceLock::new(),
        }
    }

    /// Adds a helper rule. A name that another helper has gets a number.
    pub fn add_helper(&mut self, name: &str, role: Role, site: Site) -> RuleId {
        const LONGEST: usize = 60;
        let name: Name = match name.char_indices().nth(LONGEST) {
            Some((cut, _)) => format!("{} …)", &name[..cut]).into(),
            None => name.into(),
        };
        let name = self.numbered(name);
        self.uses.take();
        self.rules.push(Rule { name, role, productions: SmallVec::new(), site })
    }

    fn numbered(&mut self, name: Name) -> Name {
        let uses = self.helper_names.entry(name.clone()).or_default();
        *uses += 1;
        if *uses == 1 { name } else { format!("{name}#{uses}").into() }
    }

    /// Tells apart named rules that share a name, as Lezer's in-place rules may.
    pub fn number_equal_names(&mut self) {
        for rule in self.rules.indices() {
            if !self.is_helper(rule) {
                self.rules[rule].name = self.numbered(self.rules[rule].name.clone());
            }
        }
    }

    pub fn add_production(
        &mut self,
        lhs: RuleId,
        parts: impl IntoIterator<Item = Part>,
        precedence: Option<TerminalId>,
        site: Site,
    ) -> ProductionId {
        self.uses.take();
        let start = self.symbols.len();
        for (symbol, site) in parts {
            self.symbols.push(symbol);
            self.sites.push(site);
        }
        let last_terminal = self.symbols[start..].iter().rev().find_map(|symbol| symbol.terminal());
        let precedence = if self.default_precedence { precedence.or(last_terminal) } else { precedence };
        let rhs = start as u32..self.symbols.len() as u32;
        let production = self.productions.push(Production { lhs, precedence, site, rhs });
        self.rules[lhs].productions.push(production);
        production
    }

    pub fn lhs(&self, production: ProductionId) -> RuleId {
        self.productions[production].lhs
    }

    pub fn rhs(&self, production: ProductionId) -> &[Symbol] {
        &self.symbols[self.span(production)]
    }

    /// Where each symbol of [`Grammar::rhs`] is written.
    pub fn sites(&self, production: ProductionId) -> &[Site] {
        &self.sites[self.span(production)]
    }

    fn span(&self, production: ProductionId) -> Range<usize> {
        let rhs = &self.productions[production].rhs;
        rhs.start as usize..rhs.end as usize
    }

    pub fn name(&self, symbol: Symbol) -> &Name {
        match symbol {
            Symbol::Terminal(terminal) => &self.terminals[terminal].name,
            Symbol::Rule(rule) => &self.rules[rule].name,
        }
    }

    pub fn is_helper(&self, rule: RuleId) -> bool {
        self.rules[rule].role != Role::Named
    }

    /// Whether the production is the unwritten one that passes over `x?` or `x*`.
    pub fn is_skip(&self, production: ProductionId) -> bool {
        let lhs = self.lhs(production);
        self.is_helper(lhs)
            && self.rhs(production).is_empty()
            && self.productions[production].site == self.rules[lhs].site
    }

    /// The named rule that `rule` is, or is a part of.
    pub fn home(&self, rule: RuleId) -> RuleId {
        match self.rules[rule].role {
            Role::Named | Role::Predefined => rule,
            Role::Choice(home) | Role::Repetition(home) | Role::Remainder(home) | Role::Action(home) => home,
        }
    }

    pub fn uses(&self) -> &Uses {
        self.uses.get_or_init(|| self.uses_in(self.productions.indices()))
    }

    pub fn uses_in(&self, productions: impl Iterator<Item = ProductionId>) -> Uses {
        let mut uses = Vec::new();
        for production in productions {
            for (symbol, position) in self.rhs(production).iter().zip(0..) {
                if let Symbol::Rule(rule) = *symbol {
                    uses.push((rule, (production, position)));
                }
            }
        }
        Lists::grouped(self.rules.len(), uses.iter().copied())
    }

    /// How many of each production's symbols are rules.
    pub fn rule_counts(&self) -> IndexVec<ProductionId, usize> {
        let count = |production| self.rhs(production).iter().filter_map(|symbol| symbol.rule()).count();
        self.productions.indices().map(count).collect()
    }

    pub fn no_terminals(&self) -> TerminalSet {
        TerminalSet::empty(self.terminals.len())
    }

    pub fn empty_sets<I: Idx>(&self, count: usize) -> SetTable<I> {
        SetTable::empty(count, self.terminals.len())
    }

    pub fn sets_of<I: Idx>(&self, sets: impl Iterator<Item = impl Deref<Target = Terminals>>) -> SetTable<I> {
        let mut table = self.empty_sets(0);
        sets.for_each(|set| table.push(&set));
        table
    }

    /// A table with `value` for every rule.
    pub fn per_rule<T: Clone>(&self, value: T) -> IndexVec<RuleId, T> {
        IndexVec::from_vec(vec![value; self.rules.len()])
    }
}
