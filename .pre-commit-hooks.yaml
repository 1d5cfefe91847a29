- id: grammar-ls
  name: grammar-ls check
  description: Find conflicts, left recursion and mistakes in grammars.
  entry: grammar-ls check
  language: python
  files: (?i)\.(grammar|bnf|ebnf|abnf|gbnf|y|yy|ypp|sablecc|beaver|g4)$
  # grammar-ls checks files in parallel itself.
  require_serial: true

- id: grammar-ls-fmt
  name: grammar-ls fmt
  description: Align the rules of grammars, keeping their notation and comments.
  entry: grammar-ls fmt
  language: python
  files: (?i)\.(grammar|bnf|ebnf|abnf|gbnf|y|yy|ypp|sablecc|beaver|g4)$
