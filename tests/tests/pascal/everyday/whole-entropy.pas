program entropy;
{$mode objfpc}{$H+}
uses math;

function shannon(const s: string): extended;
var count: array[char] of cardinal; c: char;
begin
  fillchar(count, sizeof(count), 0);
  for c in s do count[c] += 1;
  result := 0;
  for c := low(char) to high(char) do
    if count[c] > 0 then
      result -= count[c] / length(s) * log2(count[c] / length(s));
end;

begin
  writeln(shannon('1223334444'):0:10);
  writeln(shannon('the quick brown fox'):0:10);
  writeln('2^1000 has ', floor(1000 * log10(2)) + 1, ' digits');
end.
