/* A Bison file is read as it is, with its C. The one conflict is the dangling
   else, which %expect declares: change the number to see it explained. */
%{
#include <stdio.h>
int yylex(void);
void yyerror(const char *message) { fprintf(stderr, "%s\n", message); }
%}

%define api.value.type {double}
%expect 1

%token NUMBER
%token IF "if" THEN "then" ELSE "else" PRINT "print"
%left '+' '-'
%left '*' '/'

%%

program: %empty
       | program statement ';'
       | program error ';' { yyerrok; }
       ;

statement: "print" expr { printf("%g\n", $2); }
         | "if" expr "then" statement
         | "if" expr "then" statement "else" statement
         ;

expr: NUMBER
    | expr '+' expr { $$ = $1 + $3; }
    | expr '-' expr { $$ = $1 - $3; }
    | expr '*' expr { $$ = $1 * $3; }
    | expr '/' expr { $$ = $1 / $3; }
    | '(' expr ')'  { $$ = $2; }
    ;
