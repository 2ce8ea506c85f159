var a: int64; q: qword; i, n: integer; c: cardinal;
begin
  a := $123456789ABCDEF0; i := -1; c := $FFFFFFFF;
  writeln(byte(a), ' ', shortint(a), ' ', word(a), ' ', smallint(a), ' ', longint(a), ' ', cardinal(a));
  writeln(int64(i), ' ', qword(i), ' ', int64(c), ' ', qword(cardinal(i)), ' ', int64('A'), ' ', int64(true));
  writeln(hi(a), ' ', lo(a), ' ', hi(lo(a)), ' ', hexstr(a, 16), ' ', binstr(a, 40), ' ', octstr(a, 21));
  writeln(a and i, ' ', a and c, ' ', a or c, ' ', a xor i, ' ', not a, ' ', a and not 255);
  q := qword(not a); writeln(q, ' ', int64(q), ' ', not q, ' ', hi(q), ' ', q and $FF, ' ', q xor q);
  a := -2;
  for n in [0, 1, 31, 32, 33, 63] do writeln(n, ' ', a shl n, ' ', a shr n, ' ', q shl n, ' ', q >> n, ' ', qword(1) << n);
  a := 4; writeln(c shr a, ' ', hi(-a), ' ', lo(-a))
end.
