{$mode objfpc}{$H+}
uses sysutils;
const years: array[1..7] of word = (1, 1600, 1899, 1900, 2000, 2023, 9999);
var year, y, m, d, h, n, s, ms: word; t: TDateTime; day, count: integer;
begin
  for year in years do begin
    t := encodedate(year, 2, MonthDays[isleapyear(year), 2]);
    decodedate(t + 1, y, m, d);
    writeln(isleapyear(year), ' ', t:0:0, ' ', dayofweek(t), ' ', y, '-', m, '-', d, ' ', tryencodedate(year, 2, 29, t))
  end;
  count := 0;
  for day := -800 to 800 do begin
    decodedate(day, y, m, d);
    if encodedate(y, m, d) = day then inc(count)
  end;
  writeln(count, ' ', tryencodedate(0, 1, 1, t), ' ', tryencodedate(2000, 13, 1, t), ' ', tryencodedate(2000, 4, 31, t), ' ', tryencodetime(24, 0, 0, 0, t));
  decodetime(encodetime(23, 59, 58, 999), h, n, s, ms); writeln(h, ':', n, ':', s, '.', ms, ' ', encodetime(6, 0, 0, 0) * SecsPerDay:0:0);
  t := encodedate(2020, 1, 31) + encodetime(7, 5, 9, 42);
  writeln(formatdatetime('yyyy-mm-dd hh:nn:ss.zzz', t), '|', formatdatetime('d/m/yy h:m:s z', t), '|', formatdatetime('dddd, mmmm d "at" HH:MM', t));
  for count := -2 to 1 do writeln(formatdatetime('ddd dd mmm yyyy, hh', incmonth(t, 11 * count)));
  writeln(formatdatetime('yyyy mm dd hh', incmonth(t)), '|', formatdatetime('yyyy mm dd hh', -1.75), '|', formatdatetime('yyyy mm dd hh', 1.9999999999));
  writeln(LongDayNames[1], ' ', ShortDayNames[7], ' ', LongMonthNames[9], ' ', ShortMonthNames[12])
end.
