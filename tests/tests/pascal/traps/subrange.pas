var b: byte;
begin
  b := 255;
  inc(b)
end.
