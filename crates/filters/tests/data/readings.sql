-- Made into readings.sqlite by SQLite 3.40. It has packed and scattered pages, an index, free blocks,
-- overflow pages, and every type of value.
PRAGMA page_size = 1024;
CREATE TABLE readings (id INTEGER PRIMARY KEY, station TEXT, time INTEGER, celsius REAL, ratio REAL, note);
CREATE INDEX by_station ON readings (station, time);
WITH RECURSIVE counter (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM counter WHERE n < 1500)
INSERT INTO readings SELECT
    n,
    'station ' || char(65 + n * 7 % 5),
    1700000000 + 600 * n,
    (n * n % 61 - 20) / 10.0,
    CASE WHEN n % 50 = 0 THEN 1.0 / (n + 1) END,
    CASE n % 400
        WHEN 1 THEN 'two' || char(10, 31, 27) || 'lines'
        WHEN 2 THEN x'00ff1f0a'
        WHEN 3 THEN -9223372036854775807 - 1
        WHEN 4 THEN replace(hex(zeroblob(700)), '00', 'long ')
        WHEN 5 THEN -1e300
        ELSE n % 3
    END
FROM counter;
DELETE FROM readings WHERE id BETWEEN 300 AND 600 AND id % 7 = 0;
UPDATE readings SET note = 'checked' WHERE id BETWEEN 500 AND 700 AND id % 11 = 0;
