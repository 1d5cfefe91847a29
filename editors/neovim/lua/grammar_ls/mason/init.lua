-- A Mason registry, `lua:grammar_ls.mason`: the modules of its packages.
return { 'grammar_ls.mason.package' }
