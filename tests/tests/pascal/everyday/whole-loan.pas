program Loan;
{$mode objfpc}{$H+}
uses SysUtils, Math;
var
  Balance, Rate, Payment, Interest: Extended;
  Months, M: Integer;
begin
  Write('Amount, yearly rate and months: ');
  ReadLn(Balance, Rate, Months);
  WriteLn;
  Rate := Rate / 100 / 12;
  Payment := Balance * Rate / (1 - IntPower(1 + Rate, -Months));
  WriteLn('Payment: ', FormatFloat('#,##0.00', Payment));
  WriteLn(Format('%-6s%12s%14s', ['Month', 'Interest', 'Balance']));
  WriteLn(StringOfChar('-', 32));
  for M := 1 to Months - 1 do
  begin
    Interest := Balance * Rate;
    Balance := Balance + Interest - Payment;
    if Balance < 0 then Balance := 0;
    WriteLn(Format('%-6d%12.2f%14.2n', [M, Interest, Balance]));
  end;
end.
