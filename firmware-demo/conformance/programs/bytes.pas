{ Packed bytes in every lane, in STORE and in flash. }
type row = array[0..6] of byte;
const primes: row = (2, 3, 5, 7, 11, 13, 251);
var grid: array[1..3] of row; names: array[1..3] of string[6]; i, j: integer;

procedure mix(var target: row; const source: row; turn: integer);
var i: integer;
begin
  for i := 0 to 6 do target[i] := source[(i + turn) mod 7] xor i
end;

begin
  mix(grid[1], primes, 1);
  mix(grid[2], grid[1], 3);
  grid[3] := grid[2];
  fillchar(grid[2], sizeof(row), 200);
  for i := 1 to 3 do begin
    names[i] := hexstr(grid[i][i], 2) + 'chip';
    insert('.', names[i], i);
    for j := 0 to 6 do write(grid[i][j], ' ');
    writeln(names[i], names[i] < names[1], pos('ch', names[i]))
  end
end.
