/**
 * The first tables and procedures. They are released, so this text never changes.
 *
 * Whatever locks a row of `rooms` against sealing is a procedure that commits by itself, so that no lock waits
 * for a client: after a plain statement with parameters, PostgreSQL commits only on a further message (Sync).
 * Figures and versions take only a key-share lock, which sealing does not wait for.
 */
export const SCHEMA_1 = `
  CREATE TABLE meshloom.rooms (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, name text COLLATE "C" NOT NULL UNIQUE,
    created bigint NOT NULL, updated bigint NOT NULL, seal bigint NOT NULL, hash text NOT NULL, edits bigint NOT NULL,
    reserved_by uuid, reserved_until timestamptz NOT NULL DEFAULT '-infinity'
  ) WITH (fillfactor = 50);
  CREATE TABLE meshloom.commits (
    room bigint NOT NULL, seal bigint NOT NULL, time bigint NOT NULL, edits bigint NOT NULL, checkpoint bigint,
    hash text NOT NULL, parent text NOT NULL, counts bytea, entries bytea NOT NULL,
    PRIMARY KEY (room, seal)
  );
  -- Not compressed, so that a slice of a large commit can be read without the rest.
  ALTER TABLE meshloom.commits ALTER entries SET STORAGE EXTERNAL;
  CREATE INDEX commits_with_checkpoints ON meshloom.commits (room, seal) WHERE checkpoint IS NOT NULL;
  CREATE TABLE meshloom.history (
    room bigint NOT NULL, seal bigint NOT NULL, author bigint NOT NULL, time bigint NOT NULL, edits integer NOT NULL,
    name text COLLATE "C" NOT NULL, ops json NOT NULL,
    PRIMARY KEY (room, seal, author, name)
  );
  CREATE TABLE meshloom.figures (
    room bigint PRIMARY KEY REFERENCES meshloom.rooms ON DELETE CASCADE, figures json NOT NULL
  );
  CREATE TABLE meshloom.versions (
    room bigint NOT NULL REFERENCES meshloom.rooms ON DELETE CASCADE, name text COLLATE "C" NOT NULL,
    seal bigint NOT NULL, time bigint NOT NULL, named_by text NOT NULL,
    PRIMARY KEY (room, name)
  );
  CREATE TABLE meshloom.tokens (
    id text COLLATE "C" PRIMARY KEY, name text NOT NULL, room text NOT NULL, role text NOT NULL,
    expires bigint NOT NULL, revoked boolean NOT NULL
  );

  -- An answer must mean "on disk", also where the database is set to answer sooner.
  CREATE FUNCTION meshloom.insist_on_disk() RETURNS text LANGUAGE sql AS $$
    SELECT set_config('synchronous_commit', 'on', true) WHERE current_setting('synchronous_commit') = 'off'
  $$;

  -- The fence: the row's last seal is compared and moved in the transaction that stores the commit.
  CREATE PROCEDURE meshloom.append(
    _server uuid, _room text, _seal bigint, _hash text, _parent text, _time bigint, _edits bigint,
    _checkpoint bigint, _counts bytea, _entries bytea, _credits json, INOUT outcome text DEFAULT NULL
  ) LANGUAGE plpgsql AS $$
  DECLARE _id bigint;
  BEGIN
    IF _seal = 1 THEN
      INSERT INTO meshloom.rooms (name, created, updated, seal, hash, edits)
      VALUES (_room, _time, _time, 1, _hash, _edits) ON CONFLICT DO NOTHING RETURNING id INTO _id;
    ELSE
      UPDATE meshloom.rooms SET updated = _time, seal = _seal, hash = _hash, edits = _edits
      WHERE name = _room AND seal = _seal - 1 AND hash = _parent
        AND (reserved_by = _server OR reserved_until < clock_timestamp())
      RETURNING id INTO _id;
    END IF;
    IF _id IS NOT NULL THEN
      INSERT INTO meshloom.commits VALUES (_id, _seal, _time, _edits, _checkpoint, _hash, _parent, _counts, _entries);
      INSERT INTO meshloom.history SELECT _id, _seal, author, _time, edits, name, ops
      FROM json_to_recordset(_credits) AS credit (author bigint, edits integer, name text, ops json);
      PERFORM meshloom.insist_on_disk();
      outcome := 'stored';
    ELSIF EXISTS (SELECT FROM meshloom.rooms WHERE name = _room AND seal = _seal - 1 AND hash = _parent) THEN
      outcome := 'reserved';
    ELSE
      outcome := 'overtaken';
    END IF;
    COMMIT;
  END $$;

  -- Takes, extends or, with 0 ms, gives up a reservation. One that a crash forgets does no harm.
  CREATE PROCEDURE meshloom.reserve(_server uuid, _room text, _ms integer, INOUT taken boolean DEFAULT NULL)
  LANGUAGE plpgsql AS $$
  BEGIN
    SET LOCAL synchronous_commit = off;
    UPDATE meshloom.rooms SET reserved_by = _server, reserved_until = clock_timestamp() + _ms * interval '1 ms'
    WHERE name = _room AND (reserved_by = _server OR reserved_until < clock_timestamp());
    taken := FOUND OR NOT EXISTS (SELECT FROM meshloom.rooms WHERE name = _room);
    COMMIT;
  END $$;

  -- One statement, so one snapshot: the source is copied as it was at a seal, and is not locked.
  CREATE PROCEDURE meshloom.copy_room(_from text, _to text, INOUT outcome text DEFAULT NULL) LANGUAGE plpgsql AS $$
  BEGIN
    WITH source AS (SELECT * FROM meshloom.rooms WHERE name = _from),
    target AS (
      INSERT INTO meshloom.rooms (name, created, updated, seal, hash, edits)
      SELECT _to, created, updated, seal, hash, edits FROM source ON CONFLICT DO NOTHING RETURNING id
    ),
    commits AS (
      INSERT INTO meshloom.commits SELECT target.id, seal, time, edits, checkpoint, hash, parent, counts, entries
      FROM target, meshloom.commits WHERE room = (SELECT id FROM source)
    ),
    history AS (
      INSERT INTO meshloom.history SELECT target.id, seal, author, time, edits, name, ops
      FROM target, meshloom.history WHERE room = (SELECT id FROM source)
    ),
    figures AS (
      INSERT INTO meshloom.figures SELECT target.id, figures
      FROM target, meshloom.figures WHERE room = (SELECT id FROM source)
    ),
    versions AS (
      INSERT INTO meshloom.versions SELECT target.id, name, seal, time, named_by
      FROM target, meshloom.versions WHERE room = (SELECT id FROM source)
    )
    SELECT CASE
      WHEN EXISTS (SELECT FROM target) THEN 'copied' WHEN EXISTS (SELECT FROM source) THEN 'exists' ELSE 'missing'
    END INTO outcome;
    PERFORM meshloom.insist_on_disk();
    COMMIT;
  END $$;

  -- The row goes first. That waits for a seal in progress, whose rows the later statements then see.
  CREATE PROCEDURE meshloom.delete_room(_room text, INOUT existed boolean DEFAULT NULL) LANGUAGE plpgsql AS $$
  DECLARE _id bigint;
  BEGIN
    DELETE FROM meshloom.rooms WHERE name = _room RETURNING id INTO _id;
    existed := FOUND;
    DELETE FROM meshloom.commits WHERE room = _id;
    DELETE FROM meshloom.history WHERE room = _id;
    PERFORM meshloom.insist_on_disk();
    COMMIT;
  END $$;
`;
