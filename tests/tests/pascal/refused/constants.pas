const
  a = ln(0);
  b = 1 + sqrt(-2);
  c = exp(1000);
  d = 1 / (2 - 2);
  e = floor(1e20);
  f = round(1e20);
  g = high(qword) + 1;
  h = chr(300);
  i = 7 mod -2;
  j = 1e300 * 1e30;
  k = random(6);
begin
end.
