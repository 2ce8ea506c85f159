{ Reading rounds correctly: at ties, just beside them, and at both ends of the range. }
procedure parse(const text: string);
var x: real; code: integer;
begin val(text, x, code); if code = 0 then writeln(x:18) else writeln('fault at ', code) end;
begin
  parse('16777217'); parse('16777219'); parse('16777217.000000000000000000000000001');
  parse('1.00000005960464477539062500'); parse('1.00000005960464477539062501'); parse('0.1'); parse('000.00123e2');
  parse('3.4028235e38'); parse('3.4028236e38'); parse('1.4e-45'); parse('0.7e-45'); parse('0.71e-45');
  parse('1e-99999999999'); parse('1e99999999999'); parse('-0'); parse('1e'); parse('.5')
end.
