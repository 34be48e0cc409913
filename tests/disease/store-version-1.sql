-- A database of schema version 1. It must open for ever, so this file never changes.
PRAGMA application_id = 1246708046;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE import (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            file TEXT NOT NULL,
            digest TEXT NOT NULL,
            made_at TEXT NOT NULL,
            undone_at TEXT,
            reports INTEGER NOT NULL,
            added INTEGER NOT NULL
        );
INSERT INTO "import" VALUES(1,'reports.csv','5e4ef4dae2e4777d1204b96d9bae2a92a2ecb0b52c351e6da524f7175a99d442','2026-12-21T12:37:25+00:00',NULL,2,2);
CREATE TABLE import_row (
            occurrence INTEGER NOT NULL,
            import INTEGER NOT NULL REFERENCES import,
            PRIMARY KEY (occurrence, import)
        ) WITHOUT ROWID;
INSERT INTO "import_row" VALUES(1,1);
INSERT INTO "import_row" VALUES(2,1);
CREATE TABLE label (
            id INTEGER PRIMARY KEY,
            name TEXT NOT NULL,
            words TEXT NOT NULL UNIQUE
        );
INSERT INTO "label" VALUES(0,'','');
INSERT INTO "label" VALUES(1,'Ferrugem','ferrugem');
CREATE TABLE occurrence (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            day TEXT,
            season INTEGER,
            place INTEGER NOT NULL REFERENCES place,
            kind TEXT NOT NULL,
            cases INTEGER NOT NULL CHECK (cases >= 0),
            disease INTEGER NOT NULL REFERENCES label,
            crop INTEGER NOT NULL REFERENCES label,
            source INTEGER NOT NULL REFERENCES label,
            copy INTEGER NOT NULL
        );
INSERT INTO "occurrence" VALUES(1,'2024-01-15',2023,4104907,'commercial',1,1,0,0,1);
INSERT INTO "occurrence" VALUES(2,'2024-01-20',2023,4113205,'volunteer',2,1,0,0,1);
CREATE TABLE place (
            code INTEGER PRIMARY KEY,
            name TEXT NOT NULL,
            state TEXT NOT NULL,
            latitude REAL,
            longitude REAL,
            words TEXT NOT NULL
        );
INSERT INTO "place" VALUES(4104907,'Castro','PR',-24.789,-50.012,'castro');
INSERT INTO "place" VALUES(4113205,'Lapa','PR',-25.77,-49.716,'lapa');
CREATE INDEX occurrence_by_place
            ON occurrence (place, day, kind, cases, disease, crop, source, copy, season);
CREATE INDEX occurrence_by_day ON occurrence (day);
CREATE INDEX occurrence_by_season ON occurrence (season);
CREATE INDEX occurrence_by_disease ON occurrence (disease, day);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('import',1);
INSERT INTO "sqlite_sequence" VALUES('occurrence',2);
COMMIT;
