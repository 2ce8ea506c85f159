var d: double; s: single;
begin
  d := 1e300; writeln(d);
  s := d
end.
