-- Matrix multiplication: tables of rows.
local rounds = tonumber((...))
local n = 32

---@param x integer[][]
---@param y integer[][]
---@param product integer[][]
local function multiply(x, y, product)
  for i = 1, n do
    local row, result = x[i], product[i]
    for j = 1, n do
      local total = 0
      for k = 1, n do total = total + row[k] * y[k][j] end
      result[j] = total
    end
  end
end

local a, b, c = {}, {}, {}
for i = 1, n do
  a[i], b[i], c[i] = {}, {}, {}
  for j = 1, n do
    a[i][j] = (i * 7 + j * 3) % 19
    b[i][j] = (i * 5 + j * 11) % 23
  end
end
local sum = 0
for pass = 1, rounds do
  multiply(a, b, c)
  for i = 1, n do
    for j = 1, n do a[i][j] = (c[i][j] + pass) % 101 end
  end
  for i = 1, n do sum = (sum * 31 + c[i][i]) % 1000003 end
end
print(sum)
