var f: file of integer;
begin
  rewrite(f); f^ := 1;
  put(f);
  put(f)
end.
