/**
 * Schema 2: checksums, incarnations, the trash, pruning, authors, blobs, and who made a token. The checksums of the
 * rows that are there follow the formulas of `../rows.ts`.
 */
import { NO_SEAL } from "../../../core/protocol.ts";
import { COLUMNS } from "../rows.ts";
import { RELEASED_PREFIX } from "../storage.ts";

/**
 * Each holds 256 KiB, and is emptied when a revocation or a deletion finds the disk full. They have no index and no
 * text, so that emptying one needs no new page.
 */
export const SPARE_TABLES: string[] = Array.from({ length: 8 }, (_, i) => `meshloom.spare_${i}`);

export function fillSpare(table: string): string {
  return `INSERT INTO ${table} SELECT generate_series(1, 7000) WHERE pg_relation_size('${table}') = 0;`;
}

function checksum(...fields: string[]): string {
  return `left(encode(sha256(convert_to(concat_ws('|', ${fields}), 'UTF8')), 'hex'), 16)`;
}

/** Unlike an update, a change of type writes the table anew and leaves no dead rows. */
function addChecksum(table: string, formula: string): string {
  return `ALTER TABLE meshloom.${table} ADD checksum text;
    ALTER TABLE meshloom.${table} ALTER checksum TYPE text USING ${formula}, ALTER checksum SET NOT NULL;`;
}

const MARK = [
  "seal",
  "hash",
  "parent",
  "time",
  "edits",
  "coalesce(checkpoint::text, '')",
  "coalesce(encode(counts, 'hex'), '')",
];
const FIGURES = ["sealHash", "vertices", "edges", "faces"].map((name) => `figures->>'${name}'`);

export const SCHEMA_2: string = `
  DROP PROCEDURE meshloom.append, meshloom.copy_room, meshloom.delete_room;

  ALTER TABLE meshloom.rooms ADD incarnation text, ADD first_seal bigint NOT NULL DEFAULT 1,
    ADD hidden bigint, ADD former_name text, ADD deleted_by text;
  -- A link may have been made for a room that has no edit yet.
  INSERT INTO meshloom.rooms (name, created, updated, seal, hash, edits)
  SELECT DISTINCT room, 0, 0, 0, '${NO_SEAL}', 0 FROM meshloom.tokens WHERE room <> '*' AND NOT revoked
  ON CONFLICT DO NOTHING;
  UPDATE meshloom.rooms SET incarnation = '${RELEASED_PREFIX}' || name;
  ALTER TABLE meshloom.rooms ALTER incarnation SET NOT NULL;

  -- A commit whose entries cannot be read gets no checksum, and stays damaged. 
  CREATE FUNCTION meshloom.entries_checksum(_entries bytea) RETURNS text LANGUAGE plpgsql AS $$
  BEGIN
    RETURN left(encode(sha256(_entries), 'hex'), 16);
  EXCEPTION WHEN data_corrupted THEN RETURN '';
  END $$;
  ALTER TABLE meshloom.commits ADD checksum text;
  UPDATE meshloom.commits SET checksum = ${checksum(...MARK)} || meshloom.entries_checksum(entries);
  ALTER TABLE meshloom.commits ALTER checksum SET NOT NULL;
  DROP FUNCTION meshloom.entries_checksum;

  ALTER TABLE meshloom.history ALTER ops TYPE text;
  ${addChecksum("history", checksum("seal", "author", "name", "time", "edits", "ops"))}
  ${addChecksum("versions", checksum("name", "seal", "time", "named_by"))}
  ALTER TABLE meshloom.tokens ADD maker_id text, ADD maker_name text, ADD incarnation text;
  ${
  addChecksum(
    "tokens",
    `CASE WHEN revoked THEN '' ELSE ${checksum("id", "name", "room", "role", "expires", "'||'")} END`,
  )
}
  ALTER TABLE meshloom.figures ALTER figures TYPE text
    USING (figures::jsonb || jsonb_build_object('checksum', ${checksum(...FIGURES)}))::text;

  CREATE TABLE meshloom.authors (
    room bigint NOT NULL REFERENCES meshloom.rooms ON DELETE CASCADE, author bigint NOT NULL,
    name text NOT NULL, owner text NOT NULL, checksum text NOT NULL,
    PRIMARY KEY (room, author)
  );
  CREATE TABLE meshloom.blobs (
    room bigint NOT NULL, hash text COLLATE "C" NOT NULL, size bigint NOT NULL, bytes bytea NOT NULL,
    PRIMARY KEY (room, hash)
  );
  ALTER TABLE meshloom.blobs ALTER bytes SET STORAGE EXTERNAL;
  ${SPARE_TABLES.map((table) => `CREATE TABLE ${table} (filler bigint); ${fillSpare(table)}`).join("\n")}

  -- The fence: the row's last seal is compared and moved in the transaction that stores the commit.
  CREATE PROCEDURE meshloom.append(
    _server uuid, _room text, _incarnation text, _seal bigint, _hash text, _parent text, _time bigint, _edits bigint,
    _checkpoint bigint, _counts bytea, _checksum text, _entries bytea, _history json, INOUT outcome text DEFAULT NULL
  ) LANGUAGE plpgsql AS $$
  DECLARE _id bigint;
  BEGIN
    IF _seal = 1 THEN
      INSERT INTO meshloom.rooms (name, created, updated, seal, hash, edits, incarnation)
      VALUES (_room, _time, _time, 1, _hash, _edits, _incarnation)
      ON CONFLICT (name) DO UPDATE SET created = _time, updated = _time, seal = 1, hash = _hash, edits = _edits
      WHERE rooms.seal = 0 RETURNING id INTO _id;
    ELSE
      UPDATE meshloom.rooms SET updated = _time, seal = _seal, hash = _hash, edits = _edits
      WHERE name = _room AND seal = _seal - 1 AND hash = _parent
        AND (reserved_by = _server OR reserved_until < clock_timestamp())
      RETURNING id INTO _id;
    END IF;
    IF _id IS NOT NULL THEN
      INSERT INTO meshloom.commits
      VALUES (_id, _seal, _time, _edits, _checkpoint, _hash, _parent, _counts, _entries, _checksum);
      INSERT INTO meshloom.history SELECT _id, _seal, author, _time, edits, name, ops, checksum
      FROM json_to_recordset(_history) AS item (author bigint, edits integer, name text, ops text, checksum text);
      PERFORM meshloom.insist_on_disk();
      outcome := 'stored';
    ELSIF EXISTS (SELECT FROM meshloom.rooms WHERE name = _room AND seal = _seal - 1 AND hash = _parent) THEN
      outcome := 'reserved';
    ELSE
      outcome := 'overtaken';
    END IF;
    COMMIT;
  END $$;

  -- One statement, so one snapshot: the source is copied as it was at a seal, and is not locked.
  CREATE PROCEDURE meshloom.copy_room(
    _from text, _key text, _time bigint, _incarnation text, INOUT outcome boolean DEFAULT NULL
  ) LANGUAGE plpgsql AS $$
  BEGIN
    WITH source AS (SELECT * FROM meshloom.rooms WHERE name = _from),
    target AS (
      INSERT INTO meshloom.rooms (name, hidden, incarnation, created, updated, seal, hash, edits, first_seal)
      SELECT _key, _time, _incarnation, created, updated, seal, hash, edits, first_seal FROM source
      RETURNING id
    ),
    ${
  Object.entries({ ...COLUMNS, figures: ["figures"] }).map(([table, columns]) =>
    `${table} AS (
      INSERT INTO meshloom.${table} (room, ${columns}) SELECT target.id, ${columns}
      FROM target, meshloom.${table} WHERE room = (SELECT id FROM source)
    )`
  )
}
    SELECT EXISTS (SELECT FROM target) INTO outcome;
    COMMIT;
  END $$;

  CREATE PROCEDURE meshloom.move_room(
    _from text, _to text, _hidden bigint, _former_name text, _deleted_by text, INOUT outcome text DEFAULT NULL
  ) LANGUAGE plpgsql AS $$
  DECLARE _reserved bigint;
  BEGIN
    BEGIN
      PERFORM FROM meshloom.rooms WHERE name = _from FOR UPDATE;
      outcome := CASE WHEN FOUND THEN 'placed' ELSE 'missing' END;
      IF FOUND THEN
        DELETE FROM meshloom.rooms WHERE name = _to AND seal = 0 RETURNING id INTO _reserved;
        DELETE FROM meshloom.blobs WHERE room = _reserved;
        UPDATE meshloom.rooms SET name = _to, hidden = _hidden, former_name = _former_name, deleted_by = _deleted_by
        WHERE name = _from;
      END IF;
    EXCEPTION WHEN unique_violation THEN outcome := 'exists';
    END;
    PERFORM meshloom.insist_on_disk();
    COMMIT;
  END $$;

  -- Rows behind a bad page stay. No room gets their id again.
  CREATE PROCEDURE meshloom.purge_room(_key text, INOUT outcome boolean DEFAULT NULL) LANGUAGE plpgsql AS $$
  DECLARE _id bigint; _table text;
  BEGIN
    DELETE FROM meshloom.rooms WHERE name = _key RETURNING id INTO _id;
    outcome := FOUND;
    FOREACH _table IN ARRAY ARRAY['commits', 'history', 'blobs'] LOOP
      BEGIN
        EXECUTE format('DELETE FROM meshloom.%I WHERE room = $1', _table) USING _id;
      EXCEPTION WHEN data_corrupted OR index_corrupted THEN NULL;
      END;
    END LOOP;
    PERFORM meshloom.insist_on_disk();
    COMMIT;
  END $$;

  -- The room's row is locked last, so that seals wait only for the check and not for the deletions.
  CREATE PROCEDURE meshloom.prune(
    _room text, _snapshots text, _seal bigint, _hash text, INOUT outcome boolean DEFAULT NULL
  ) LANGUAGE plpgsql AS $$
  DECLARE
    _id bigint := (SELECT id FROM meshloom.rooms WHERE name = _room);
    _staged bigint := (SELECT id FROM meshloom.rooms WHERE name = _snapshots);
    _kept bigint[] := ARRAY(SELECT seal FROM meshloom.commits WHERE room = _staged);
  BEGIN
    outcome := _seal = ANY (_kept)
      AND EXISTS (SELECT FROM meshloom.commits WHERE room = _id AND seal = _seal AND hash = _hash);
    IF NOT outcome THEN RETURN; END IF;
    DELETE FROM meshloom.history WHERE room = _id AND seal < _seal AND seal <> ALL (_kept);
    DELETE FROM meshloom.commits WHERE room = _id AND seal <= _seal;
    UPDATE meshloom.commits SET room = _id WHERE room = _staged;
    PERFORM FROM meshloom.rooms WHERE id = _id FOR UPDATE;
    UPDATE meshloom.rooms SET first_seal = _seal WHERE id = _id AND first_seal <= _seal
      AND NOT EXISTS (SELECT FROM meshloom.versions WHERE room = _id AND seal < _seal AND seal <> ALL (_kept));
    outcome := FOUND;
    PERFORM meshloom.insist_on_disk();
    IF outcome THEN COMMIT; ELSE ROLLBACK; END IF;
  END $$;
`;
