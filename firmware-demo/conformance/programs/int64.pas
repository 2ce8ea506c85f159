{ 64-bit integers, in firmware that has no doubles. It ends in an overflow. }
program longs(input, output);

var
  table: array[0..7] of int64;
  energy, factorial: int64;
  hash: qword;
  volts, amperes, i: integer;

function gcd(a, b: int64): int64;
begin
  if b = 0 then gcd := a else gcd := gcd(b, a mod b)
end;

begin
  read(volts, amperes, energy);
  energy := energy * 5000000000;
  hash := 14695981039346656037;
  for i := 0 to 7 do
  begin
    volts := volts * 5;
    amperes := amperes * 3 + 1;
    energy := energy + volts * amperes;
    table[i] := energy + i;
    hash := (hash shl 13) xor (hash shr 7) xor qword(energy);
    writeln(energy:22, hash:22, hash div 1000003:16, hash mod 1000003:8, hash > 9223372036854775807:6)
  end;
  for i := 1 to 7 do
    if table[i] > table[i - 1] then
      writeln(table[i] - table[i - 1], ' ', -table[i] div amperes, ' ', gcd(abs(table[i]), abs(table[0])));

  factorial := 1;
  for i := 1 to 30 do
  begin
    factorial := factorial * i;
    write(factorial, ' ')
  end
end.
