{ A negative number gives its bits. }
var n: integer; small: shortint; c: cardinal;
begin
  n := -2; small := -128; c := 4000000000;
  writeln(hexstr(n, 8), ' ', hexstr(-1, 4), ' ', hexstr(small, 2), ' ', hexstr(c, 8));
  writeln(binstr(n, 5), ' ', octstr(n, 3), ' ', hexstr(255, 1), ' [', hexstr(n, 0), ']')
end.
