-- Returns this master's marker: its run ID, then a random part. The marker is
-- made anew if it is missing (a flush) or another process's (a restart, a failover).
-- KEYS: marker. ARGV: a random part.
local info = redis.pcall('INFO', 'server')
local run = ''
if type(info) == 'string' then
  run = string.match(info, 'run_id:(%x+)') or ''
elseif info and info.err and not string.find(info.err, 'not supported') then
  return redis.error_reply('ERR the INFO command is needed to notice restarts: ' .. info.err)
end

local marker = redis.call('GET', KEYS[1])
if not marker or string.sub(marker, 1, #run + 1) ~= run .. ':' then
  marker = run .. ':' .. ARGV[1]
  redis.call('SET', KEYS[1], marker)
end
return marker
