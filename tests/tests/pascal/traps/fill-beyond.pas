procedure clear(var v: array of word; n: integer);
begin fillchar(v[1], n, 0) end;
var a: array[1..3] of word;
begin clear(a, 4); writeln('fits'); clear(a, 5) end.
