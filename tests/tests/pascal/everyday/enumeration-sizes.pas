type plain = (p1, p2);
{$packenum 1} small = (s1, s2, s3); part = s1..s2;
{$Z2} middle = (m1, m2);
{$push}{$minenumsize 4} wide = (w1, w2); {$pop}
  again = (a1, a2);
{$packenum default}
var v: small;
begin
  writeln(sizeof(plain), sizeof(small), sizeof(part), sizeof(middle), sizeof(wide), sizeof(again), sizeof(v))
end.
