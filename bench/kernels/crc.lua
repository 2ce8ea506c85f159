-- A table-driven CRC-32 of a buffer of bytes.
local rounds = tonumber((...))
local size = 1024

local entries = {}
for i = 0, 255 do
  local entry = i
  for _ = 1, 8 do
    if entry & 1 ~= 0 then entry = (entry >> 1) ~ 0xEDB88320 else entry = entry >> 1 end
  end
  entries[i] = entry
end

---@param buffer integer[]
---@return integer
local function crc32(buffer)
  local crc = 0xFFFFFFFF
  for i = 1, size do crc = entries[(crc ~ buffer[i]) & 0xFF] ~ (crc >> 8) end
  return crc ~ 0xFFFFFFFF
end

local buffer, sum = {}, 0
for i = 1, size do buffer[i] = i * 7 % 256 end
for pass = 1, rounds do
  buffer[1] = pass % 256
  sum = (sum * 31 + (crc32(buffer) >> 8)) % 1000003
end
print(sum)
