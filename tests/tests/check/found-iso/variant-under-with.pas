program p(output);
var r: record case k: boolean of true: (inner: packed record a, b: char end); false: (n: integer) end;
begin
  r.k := true;
  with r.inner do begin
    a := 'a';
    r.k := false;
    b := 'b'
  end
end.
