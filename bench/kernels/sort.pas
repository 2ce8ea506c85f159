{ Quicksort of random numbers, with a small procedure to swap them. }
program sorting(output);
const rounds = 300; n = 2000;
var
  data: array[1..n] of integer;
  pass, i, seed, sum: integer;

procedure swap(var x, y: integer);
var kept: integer;
begin
  kept := x; x := y; y := kept
end;

procedure quicksort(first, last: integer);
var i, j, pivot: integer;
begin
  i := first; j := last; pivot := data[first];
  repeat
    while data[i] < pivot do i := i + 1;
    while pivot < data[j] do j := j - 1;
    if i <= j then
    begin
      swap(data[i], data[j]);
      i := i + 1; j := j - 1
    end
  until i > j;
  if first < j then quicksort(first, j);
  if i < last then quicksort(i, last)
end;

begin
  seed := 1; sum := 0;
  for pass := 1 to rounds do
  begin
    for i := 1 to n do
    begin
      seed := (seed * 25173 + 13849) mod 65536;
      data[i] := seed
    end;
    quicksort(1, n);
    for i := 1 to n do sum := (sum * 31 + data[i]) mod 1000003
  end;
  writeln(sum)
end.
