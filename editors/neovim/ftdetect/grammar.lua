-- Neovim itself detects .y and .yy.
vim.filetype.add({
  extension = {
    grammar = 'grammar',
    bnf = 'grammar',
    ebnf = 'grammar',
    abnf = 'abnf',
    gbnf = 'gbnf',
    ypp = 'yacc',
    g4 = 'antlr4',
  },
})
