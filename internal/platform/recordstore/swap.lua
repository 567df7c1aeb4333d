-- Replaces a record if it is still the expected one, and changes its shard's
-- indexes in the same step. header.go describes the header.
-- KEYS: record, due, members, counts.
-- ARGV: the expected token or '', the new record, 'keep' or 'remove', and then
-- changes to the indexes, three arguments each.
local remembered = 8
local expected, record, removing = ARGV[1], ARGV[2], ARGV[3] == 'remove'
local stored = redis.call('GET', KEYS[1])

local count, tokens = 0, ''
if stored then
  if (string.byte(stored, 1) or 0) > string.byte(record, 1) then
    return 'newer'
  end
  count = string.byte(stored, 2) or 0
  tokens = string.sub(stored, 3, 2 + 8 * count)
end

local token = string.sub(record, 3, 10)
if string.sub(tokens, 1, 8) ~= expected or (stored and expected == '') then
  -- Look for this very write, or for proof that another took its place.
  for at = 1, #tokens, 8 do
    local past = string.sub(tokens, at, at + 7)
    if past == token then
      return 'done'
    elseif past == expected then
      return 'conflict'
    end
  end
  if count >= remembered then
    return 'forgotten'
  end
  -- The tokens reach back to the record's creation.
  return expected == '' and 'conflict' or 'gone'
end

if removing then
  redis.call('DEL', KEYS[1])
else
  count = math.min(count + 1, remembered)
  redis.call('SET', KEYS[1], string.sub(record, 1, 1) .. string.char(count) .. token
    .. string.sub(tokens, 1, 8 * (count - 1)) .. string.sub(record, 11))
end

for i = 4, #ARGV, 3 do
  local index, name, value = ARGV[i], ARGV[i + 1], ARGV[i + 2]
  if index == 'counts' then
    if redis.call('HINCRBY', KEYS[4], name, value) <= 0 then
      redis.call('HDEL', KEYS[4], name)
    end
  else
    local key = index == 'due' and KEYS[2] or KEYS[3]
    if value == '' then
      redis.call('ZREM', key, name)
    else
      redis.call('ZADD', key, value, name)
    end
  end
end
return 'done'
