-- Nested functions on outer variables: the ways to place n queens.
local rounds = tonumber((...))
local largest = 8

---@param n integer
---@return integer
local function queens(n)
  local column, rising, falling, solutions = {}, {}, {}, 0

  -- Inside `place` this would be a new closure for each call, so it takes the square as arguments.
  local function mark(row, c, taken)
    column[c], rising[row + c], falling[row - c + n] = taken, taken, taken
  end

  local function place(row)
    for c = 1, n do
      if not (column[c] or rising[row + c] or falling[row - c + n]) then
        if row == n then
          solutions = solutions + 1
        else
          mark(row, c, true)
          place(row + 1)
          mark(row, c, false)
        end
      end
    end
  end

  for i = 1, n do column[i] = false end
  for i = 1, 2 * n do rising[i], falling[i] = false, false end
  place(1)
  return solutions
end

local sum = 0
for pass = 1, rounds do sum = (sum * 31 + queens(largest - pass % 2)) % 1000003 end
print(sum)
