var a: int64; q: qword; code: integer; s: string;
procedure attempt(const t: string);
begin val(t, a, code); if code = 0 then writeln(a) else writeln(t, ' is refused') end;
begin
  attempt('9223372036854775807'); attempt('-9223372036854775808'); attempt('9223372036854775808');
  attempt('  +4294967296'); attempt('$100000000'); attempt('$FFFFFFFFFFFFFFFF'); attempt(''); attempt('1.5');
  val('12345678901x', a, code); writeln(code);
  val('18446744073709551615', q, code); writeln(q, ' ', code);
  str(q:22, s); writeln('[', s, ']'); str(low(int64), s); writeln(s, ' ', length(s));
  val('18446744073709551616', q, code); write(code <> 0); val('-1', q, code); writeln(code <> 0);
  read(a, q); writeln(a, ' ', q); readln(code, a); writeln(code, ' ', a)
end.
