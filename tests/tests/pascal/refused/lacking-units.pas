program p;
uses crt;
begin end.
