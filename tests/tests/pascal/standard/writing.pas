{ Every form of `write`. }
program writing(output);
var x: real; s: packed array[1..5] of char;
begin
  writeln(42, -42, 0, 42:5, -42:2, -maxint - 1:12, true, false, true:6, false:1, 'c', 'c':3);
  s := 'hello'; writeln(s, s:7, s:3, 'it''s':5);
  x := 1.5; writeln(x, -x, x:1, x:10, 0.0:9, 1e-30:12, 3.4028235e38:15, 1e-45:10, 9.9999:9);
  writeln(x:1:1, -x:7:3, 0.1:1:12, 0.125:5:2, 0.999:5:2, -0.001:6:2, 16777216.0:11:1, 99.5:5:1);
  writeln(3.4028235e38:1:1);
  write(output, 'a'); output^ := 'b'; put(output); writeln(output)
end.
