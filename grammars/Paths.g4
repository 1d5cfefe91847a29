// ANTLR refuses this, since `place` starts with itself by way of `field` and `element`.
// The quick-fix makes the recursion direct, and keeps the two names as labels.
grammar Paths;

assignment : place '=' value EOF ;

place
    : field
    | element
    | NAME
    ;

field   : place '.' NAME ;
element : place '[' value ']' ;
value   : place | NUMBER ;

NAME   : [a-z]+ ;
NUMBER : [0-9]+ ;
SPACE  : [ \t\r\n]+ -> skip ;
