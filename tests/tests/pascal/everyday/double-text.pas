var d, e: double; s: string; code: integer;
begin
  d := 1234.56789; writeln(d:0:0, '|', d:10:2, '|', -d:1:4, '|', d / 1e6:0:8, '|', d * 1e9:0:1);
  d := 0.99996; writeln(d:0:4, '|', d:0:5); d := 0; writeln(d:6:2);
  d := 48.11730123456; str(d:16:10, s); writeln('[', s, ']');
  val('-1.23456789012e3', d, code); writeln(d:0:8, ' ', code);
  val('12', d, code); writeln(d:0:1, ' ', code); val('1.5x', d, code); writeln(code);
  val('1e308', d, code); val('1e-308', e, code); writeln(d * e:0:10);
  readln(d, e); writeln(d:0:14, ' ', e:0:1); readln(d); writeln(d * 1e200:0:6)
end.
