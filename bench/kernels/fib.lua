-- Recursion: Fibonacci numbers, the slow way.
local rounds = tonumber((...))

---@param n integer
---@return integer
local function fib(n)
  if n < 2 then return n end
  return fib(n - 1) + fib(n - 2)
end

local sum = 0
for pass = 1, rounds do
  sum = (sum * 31 + fib(18 + pass % 4)) % 1000003
end
print(sum)
