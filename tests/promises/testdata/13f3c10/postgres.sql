CREATE TYPE river_job_state AS ENUM (
    'available',
    'cancelled',
    'completed',
    'discarded',
    'pending',
    'retryable',
    'running',
    'scheduled'
);
CREATE FUNCTION river_job_state_in_bitmask(bitmask bit, state river_job_state) RETURNS boolean
    LANGUAGE sql IMMUTABLE
    AS $$
    SELECT CASE state
        WHEN 'available' THEN get_bit(bitmask, 7)
        WHEN 'cancelled' THEN get_bit(bitmask, 6)
        WHEN 'completed' THEN get_bit(bitmask, 5)
        WHEN 'discarded' THEN get_bit(bitmask, 4)
        WHEN 'pending'   THEN get_bit(bitmask, 3)
        WHEN 'retryable' THEN get_bit(bitmask, 2)
        WHEN 'running'   THEN get_bit(bitmask, 1)
        WHEN 'scheduled' THEN get_bit(bitmask, 0)
        ELSE 0
    END = 1;
$$;
CREATE TABLE lk_access_keys (
    tenant_id text NOT NULL COLLATE pg_catalog."C",
    id text NOT NULL COLLATE pg_catalog."C",
    user_id text NOT NULL COLLATE pg_catalog."C",
    hash bytea NOT NULL,
    name text NOT NULL,
    hint text NOT NULL,
    narrowed boolean NOT NULL,
    permissions text NOT NULL,
    expires_at timestamp with time zone,
    last_used_at timestamp with time zone,
    created_at timestamp with time zone NOT NULL
);
ALTER TABLE ONLY lk_access_keys FORCE ROW LEVEL SECURITY;
CREATE TABLE lk_audit_logs (
    tenant_id text NOT NULL COLLATE pg_catalog."C",
    created_at timestamp with time zone NOT NULL,
    id text NOT NULL COLLATE pg_catalog."C",
    actor_id text NOT NULL COLLATE pg_catalog."C",
    action_type text NOT NULL COLLATE pg_catalog."C",
    resource_type text NOT NULL COLLATE pg_catalog."C",
    resource_id text NOT NULL COLLATE pg_catalog."C",
    metadata text NOT NULL,
    personal text NOT NULL,
    ip_address text NOT NULL,
    user_agent text NOT NULL,
    request_id text NOT NULL
);
ALTER TABLE ONLY lk_audit_logs FORCE ROW LEVEL SECURITY;
CREATE TABLE lk_changes (
    seq bigint NOT NULL,
    xid xid8 DEFAULT pg_current_xact_id() NOT NULL,
    cache text NOT NULL,
    tenant text NOT NULL,
    entry text NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL
);
ALTER TABLE lk_changes ALTER COLUMN seq ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME lk_changes_seq_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE lk_first_admins (
    tenant_id text NOT NULL COLLATE pg_catalog."C",
    created_at timestamp with time zone NOT NULL
);
ALTER TABLE ONLY lk_first_admins FORCE ROW LEVEL SECURITY;
CREATE TABLE lk_jobs (
    tenant_id text NOT NULL COLLATE pg_catalog."C",
    id text NOT NULL COLLATE pg_catalog."C",
    log text NOT NULL COLLATE pg_catalog."C",
    queue text NOT NULL,
    recipient text NOT NULL,
    kind text NOT NULL,
    user_id text NOT NULL COLLATE pg_catalog."C",
    outlives_user boolean NOT NULL,
    payload bytea,
    status text NOT NULL,
    attempts integer NOT NULL,
    error text NOT NULL,
    created_at timestamp with time zone NOT NULL,
    updated_at timestamp with time zone NOT NULL
);
ALTER TABLE ONLY lk_jobs FORCE ROW LEVEL SECURITY;
CREATE TABLE lk_keys (
    id bytea NOT NULL,
    purpose text NOT NULL,
    wrapped bytea NOT NULL,
    created_at timestamp with time zone NOT NULL
);
CREATE TABLE lk_known_origins (
    tenant_id text NOT NULL COLLATE pg_catalog."C",
    user_id text NOT NULL COLLATE pg_catalog."C",
    origin text NOT NULL COLLATE pg_catalog."C",
    expires_at timestamp with time zone NOT NULL
);
ALTER TABLE ONLY lk_known_origins FORCE ROW LEVEL SECURITY;
CREATE TABLE lk_links (
    tenant_id text NOT NULL COLLATE pg_catalog."C",
    hash bytea NOT NULL,
    user_id text NOT NULL COLLATE pg_catalog."C",
    purpose text NOT NULL,
    address text NOT NULL,
    used boolean NOT NULL,
    expires_at timestamp with time zone NOT NULL
);
ALTER TABLE ONLY lk_links FORCE ROW LEVEL SECURITY;
CREATE TABLE lk_lockouts (
    tenant_id text NOT NULL COLLATE pg_catalog."C",
    subject text NOT NULL COLLATE pg_catalog."C",
    origin text NOT NULL COLLATE pg_catalog."C",
    failures integer NOT NULL,
    locked_to timestamp with time zone NOT NULL,
    expires_at timestamp with time zone NOT NULL
);
ALTER TABLE ONLY lk_lockouts FORCE ROW LEVEL SECURITY;
CREATE TABLE lk_mail_cooldowns (
    tenant_id text NOT NULL COLLATE pg_catalog."C",
    hash bytea NOT NULL,
    expires_at timestamp with time zone NOT NULL
);
ALTER TABLE ONLY lk_mail_cooldowns FORCE ROW LEVEL SECURITY;
CREATE TABLE lk_mfa_backup_codes (
    tenant_id text NOT NULL COLLATE pg_catalog."C",
    user_id text NOT NULL COLLATE pg_catalog."C",
    hash bytea NOT NULL,
    used boolean NOT NULL
);
ALTER TABLE ONLY lk_mfa_backup_codes FORCE ROW LEVEL SECURITY;
CREATE TABLE lk_mfa_challenges (
    tenant_id text NOT NULL COLLATE pg_catalog."C",
    hash bytea NOT NULL,
    user_id text NOT NULL COLLATE pg_catalog."C",
    proof text NOT NULL,
    tries_left integer NOT NULL,
    expires_at timestamp with time zone NOT NULL
);
ALTER TABLE ONLY lk_mfa_challenges FORCE ROW LEVEL SECURITY;
CREATE TABLE lk_mfa_factors (
    tenant_id text NOT NULL COLLATE pg_catalog."C",
    user_id text NOT NULL COLLATE pg_catalog."C",
    secret bytea,
    last_step bigint NOT NULL,
    pending bytea,
    pending_expires_at timestamp with time zone
);
ALTER TABLE ONLY lk_mfa_factors FORCE ROW LEVEL SECURITY;
CREATE TABLE lk_migrations_access_key (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE lk_migrations_access_key ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME lk_migrations_access_key_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE lk_migrations_account (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE lk_migrations_account ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME lk_migrations_account_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE lk_migrations_audit (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE lk_migrations_audit ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME lk_migrations_audit_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE lk_migrations_auth (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE lk_migrations_auth ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME lk_migrations_auth_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE lk_migrations_events (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE lk_migrations_events ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME lk_migrations_events_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE lk_migrations_jobs (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE lk_migrations_jobs ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME lk_migrations_jobs_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE lk_migrations_keyring (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE lk_migrations_keyring ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME lk_migrations_keyring_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE lk_migrations_mfa (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE lk_migrations_mfa ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME lk_migrations_mfa_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE lk_migrations_oauth (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE lk_migrations_oauth ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME lk_migrations_oauth_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE lk_migrations_passkey (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE lk_migrations_passkey ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME lk_migrations_passkey_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE lk_migrations_rbac (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE lk_migrations_rbac ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME lk_migrations_rbac_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE lk_migrations_tenant (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE lk_migrations_tenant ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME lk_migrations_tenant_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE lk_migrations_user (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE lk_migrations_user ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME lk_migrations_user_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE lk_oauth_identities (
    tenant_id text NOT NULL COLLATE pg_catalog."C",
    provider text NOT NULL COLLATE pg_catalog."C",
    subject text NOT NULL COLLATE pg_catalog."C",
    user_id text NOT NULL COLLATE pg_catalog."C",
    created_at timestamp with time zone NOT NULL
);
ALTER TABLE ONLY lk_oauth_identities FORCE ROW LEVEL SECURITY;
CREATE TABLE lk_oauth_tickets (
    tenant_id text NOT NULL COLLATE pg_catalog."C",
    hash bytea NOT NULL,
    content bytea,
    expires_at timestamp with time zone NOT NULL
);
ALTER TABLE ONLY lk_oauth_tickets FORCE ROW LEVEL SECURITY;
CREATE TABLE lk_passkey_challenges (
    tenant_id text NOT NULL COLLATE pg_catalog."C",
    challenge text NOT NULL COLLATE pg_catalog."C",
    owner text NOT NULL,
    state text NOT NULL,
    used boolean NOT NULL,
    expires_at timestamp with time zone NOT NULL
);
ALTER TABLE ONLY lk_passkey_challenges FORCE ROW LEVEL SECURITY;
CREATE TABLE lk_passkeys (
    tenant_id text NOT NULL COLLATE pg_catalog."C",
    user_id text NOT NULL COLLATE pg_catalog."C",
    id text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    credential_id bytea NOT NULL,
    user_handle bytea NOT NULL,
    public_key bytea NOT NULL,
    sign_count bigint NOT NULL,
    transports text NOT NULL,
    user_verified boolean NOT NULL,
    backup_eligible boolean NOT NULL,
    backed_up boolean NOT NULL,
    last_used_at timestamp with time zone,
    created_at timestamp with time zone NOT NULL
);
ALTER TABLE ONLY lk_passkeys FORCE ROW LEVEL SECURITY;
CREATE TABLE lk_roles (
    tenant_id text NOT NULL COLLATE pg_catalog."C",
    key text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    description text NOT NULL,
    permissions text NOT NULL,
    is_system boolean NOT NULL,
    is_default boolean NOT NULL,
    self_assignable boolean NOT NULL,
    max_users integer NOT NULL
);
ALTER TABLE ONLY lk_roles FORCE ROW LEVEL SECURITY;
CREATE TABLE lk_sessions (
    tenant_id text NOT NULL COLLATE pg_catalog."C",
    id text NOT NULL COLLATE pg_catalog."C",
    user_id text NOT NULL COLLATE pg_catalog."C",
    seed text NOT NULL,
    generation bigint NOT NULL,
    rotations text NOT NULL,
    remember boolean NOT NULL,
    amr text NOT NULL,
    ip_address text NOT NULL,
    user_agent text NOT NULL,
    device_info text NOT NULL,
    device_token text NOT NULL,
    access_key_id text NOT NULL,
    narrowed boolean NOT NULL,
    narrowed_to text NOT NULL,
    not_after timestamp with time zone,
    authenticated_at timestamp with time zone NOT NULL,
    created_at timestamp with time zone NOT NULL,
    last_refreshed_at timestamp with time zone,
    expires_at timestamp with time zone NOT NULL,
    ended_at timestamp with time zone,
    end_reason text NOT NULL
);
ALTER TABLE ONLY lk_sessions FORCE ROW LEVEL SECURITY;
CREATE TABLE lk_signing_keys (
    id text NOT NULL,
    algorithm text NOT NULL,
    private_key bytea NOT NULL,
    created_at timestamp with time zone NOT NULL,
    signs_from timestamp with time zone NOT NULL,
    token_life bigint NOT NULL,
    cache_life bigint NOT NULL
);
CREATE TABLE lk_tenants (
    id text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    status text NOT NULL,
    created_at timestamp with time zone NOT NULL,
    updated_at timestamp with time zone NOT NULL,
    CONSTRAINT lk_tenants_id_check CHECK ((id <> ''::text))
);
CREATE TABLE lk_user_roles (
    tenant_id text NOT NULL COLLATE pg_catalog."C",
    user_id text NOT NULL COLLATE pg_catalog."C",
    role_key text NOT NULL COLLATE pg_catalog."C",
    assigned_at timestamp with time zone NOT NULL,
    assigned_by text NOT NULL
);
ALTER TABLE ONLY lk_user_roles FORCE ROW LEVEL SECURITY;
CREATE TABLE lk_user_terms (
    tenant_id text NOT NULL COLLATE pg_catalog."C",
    term text NOT NULL COLLATE pg_catalog."C",
    user_id text NOT NULL COLLATE pg_catalog."C"
);
ALTER TABLE ONLY lk_user_terms FORCE ROW LEVEL SECURITY;
CREATE TABLE lk_users (
    tenant_id text NOT NULL COLLATE pg_catalog."C",
    id text NOT NULL COLLATE pg_catalog."C",
    username text NOT NULL,
    username_key text COLLATE pg_catalog."C",
    email text NOT NULL,
    email_key text NOT NULL COLLATE pg_catalog."C",
    email_verified_at timestamp with time zone,
    unclaimed boolean NOT NULL,
    unvouched boolean NOT NULL,
    password_hash text NOT NULL,
    credential_version bigint NOT NULL,
    display_name text NOT NULL,
    first_name text NOT NULL,
    last_name text NOT NULL,
    avatar_url text NOT NULL,
    metadata text NOT NULL,
    app_metadata text NOT NULL,
    status text NOT NULL,
    mfa_enabled boolean NOT NULL,
    oauth_providers text NOT NULL,
    last_login_at timestamp with time zone,
    created_at timestamp with time zone NOT NULL,
    updated_at timestamp with time zone NOT NULL
);
ALTER TABLE ONLY lk_users FORCE ROW LEVEL SECURITY;
CREATE TABLE river_job (
    id bigint NOT NULL,
    state river_job_state DEFAULT 'available'::river_job_state NOT NULL,
    attempt smallint DEFAULT 0 NOT NULL,
    max_attempts smallint DEFAULT 25 NOT NULL,
    attempted_at timestamp with time zone,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    finalized_at timestamp with time zone,
    scheduled_at timestamp with time zone DEFAULT now() NOT NULL,
    priority smallint DEFAULT 1 NOT NULL,
    args jsonb NOT NULL,
    attempted_by text[],
    errors jsonb[],
    kind text NOT NULL,
    metadata jsonb DEFAULT '{}'::jsonb NOT NULL,
    queue text DEFAULT 'default'::text NOT NULL,
    tags character varying(255)[] DEFAULT '{}'::character varying[] NOT NULL,
    unique_key bytea,
    unique_states bit(8),
    CONSTRAINT finalized_or_finalized_at_null CHECK ((((finalized_at IS NULL) AND (state <> ALL (ARRAY['cancelled'::river_job_state, 'completed'::river_job_state, 'discarded'::river_job_state]))) OR ((finalized_at IS NOT NULL) AND (state = ANY (ARRAY['cancelled'::river_job_state, 'completed'::river_job_state, 'discarded'::river_job_state]))))),
    CONSTRAINT kind_length CHECK (((char_length(kind) > 0) AND (char_length(kind) < 128))),
    CONSTRAINT max_attempts_is_positive CHECK ((max_attempts > 0)),
    CONSTRAINT priority_in_range CHECK (((priority >= 1) AND (priority <= 4))),
    CONSTRAINT queue_length CHECK (((char_length(queue) > 0) AND (char_length(queue) < 128)))
);
CREATE SEQUENCE river_job_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE river_job_id_seq OWNED BY river_job.id;
CREATE UNLOGGED TABLE river_leader (
    elected_at timestamp with time zone NOT NULL,
    expires_at timestamp with time zone NOT NULL,
    leader_id text NOT NULL,
    name text DEFAULT 'default'::text NOT NULL,
    CONSTRAINT leader_id_length CHECK (((char_length(leader_id) > 0) AND (char_length(leader_id) < 128))),
    CONSTRAINT name_length CHECK ((name = 'default'::text))
);
CREATE TABLE river_migration (
    line text NOT NULL,
    version bigint NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    CONSTRAINT line_length CHECK (((char_length(line) > 0) AND (char_length(line) < 128))),
    CONSTRAINT version_gte_1 CHECK ((version >= 1))
);
CREATE TABLE river_notification (
    id bigint NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    payload text NOT NULL,
    topic text NOT NULL,
    CONSTRAINT topic_length CHECK (((length(topic) > 0) AND (length(topic) < 128)))
);
CREATE SEQUENCE river_notification_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE river_notification_id_seq OWNED BY river_notification.id;
CREATE TABLE river_queue (
    name text NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    metadata jsonb DEFAULT '{}'::jsonb NOT NULL,
    paused_at timestamp with time zone,
    updated_at timestamp with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL
);
ALTER TABLE ONLY river_job ALTER COLUMN id SET DEFAULT nextval('river_job_id_seq'::regclass);
ALTER TABLE ONLY river_notification ALTER COLUMN id SET DEFAULT nextval('river_notification_id_seq'::regclass);
INSERT INTO lk_access_keys VALUES
	('default', '01a2979f-68a3-7dfd-97f3-b9a8e94cc532', '01a2979f-61e4-731c-95d5-42b928bb82f4', '\xc73ec0822edf0251740b85e1f30ae643ec6f231d83821c899232ef3e7c4900c92377796da76409e6', 'Whole', 'lk_29O8tK', false, '[]', NULL, NULL, '2021-03-04 05:12:07+00'),
	('default', '01a2979f-68a9-701b-ac06-a5ed91330dd8', '01a2979f-61e4-731c-95d5-42b928bb82f4', '\xc73ec0822edf025166275c90f84ffac14e3c79de892fc79ac7677b4b7fb704a2e7c741d24711aa9b', 'Narrowed', 'lk_7Jr5RL', true, '["chart.read"]', NULL, '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00');
INSERT INTO lk_audit_logs VALUES
	('default', '2021-03-04 05:06:07+00', '01a2979f-4ed9-7560-b78d-7b38d2b4d58b', '', 'user.create', 'user', '01a2979f-4ebc-71c6-aafd-4190922059a1', '{"roles":["admin"],"user_id":"01a2979f-4ebc-71c6-aafd-4190922059a1"}', '{"email":"admin@localhost"}', '', '', ''),
	('default', '2021-03-04 05:06:07+00', '01a2979f-516f-765c-9060-b1df01f0119b', '01a2979f-4ebc-71c6-aafd-4190922059a1', 'user.logged_in', 'user', '01a2979f-4ebc-71c6-aafd-4190922059a1', '{"user_id":"01a2979f-4ebc-71c6-aafd-4190922059a1","session_id":"01a2979f-5142-7eda-be76-318d1ff79fe0","amr":["pwd"]}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-500d-746a-9134-5bdf266ad675'),
	('default', '2021-03-04 05:06:07+00', '01a2979f-56b1-70ab-9c66-dd76b4a95c95', '', 'signing_key.rotate', 'signing_key', '01a2979f-556b-71ef-99c2-118e87ea7fd8', '{"key_id":"01a2979f-556b-71ef-99c2-118e87ea7fd8","algorithm":"RS256","signs_from":"2021-03-04T05:11:08Z","withdrawn":[]}', '', '', '', ''),
	('default', '2021-03-04 05:12:07+00', '01a2979f-5a60-7cd1-a706-b7e590f215a2', '', 'user.import', 'transfer', '', '{"format":"csv","user_ids":["legacy-1","legacy-2"]}', '', '', '', ''),
	('default', '2021-03-04 05:12:07+00', '01a2979f-5eb3-77b9-86f3-cbb73d094788', '01a2979f-4ebc-71c6-aafd-4190922059a1', 'user.logged_in', 'user', '01a2979f-4ebc-71c6-aafd-4190922059a1', '{"user_id":"01a2979f-4ebc-71c6-aafd-4190922059a1","session_id":"01a2979f-5ea4-7848-926b-0474d6c89926","amr":["pwd"]}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-5df4-7be6-a1bf-8ced10e5b6ae'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-5ebf-759c-8752-a2e5b207e16b', '01a2979f-4ebc-71c6-aafd-4190922059a1', 'role.create', 'role', 'nurse', '{"role":{"key":"nurse","name":"Nurse","description":"","permissions":["chart.read","chart.write"],"is_system":false,"is_default":false,"self_assignable":false,"max_users":2}}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-5ebb-7582-b538-12ae1f754655'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-5f6f-718d-a040-ce58ab77fd3d', '01a2979f-4ebc-71c6-aafd-4190922059a1', 'tenant.create', 'tenant', 'acme', '{"tenant_id":"acme","name":"ACME"}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-5ec1-74b4-bf21-b9d3a8ea4077'),
	('acme', '2021-03-04 05:12:07+00', '01a2979f-5f77-7b21-900e-f652bcc564e0', '01a2979f-4ebc-71c6-aafd-4190922059a1', 'user.create', 'user', '01a2979f-5f70-7ba4-aadf-4dab22516fb5', '{"roles":["admin"],"user_id":"01a2979f-5f70-7ba4-aadf-4dab22516fb5"}', '{"email":"boss@example.com"}', '', '', '01a2979f-5ec1-74b4-bf21-b9d3a8ea4077'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-60d6-7207-8cf5-b6bb268be4bf', '01a2979f-4ebc-71c6-aafd-4190922059a1', 'tenant.create', 'tenant', 'closed', '{"tenant_id":"closed","name":"CLOSED"}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-5f7d-7f2f-8051-946c28dc0b92'),
	('closed', '2021-03-04 05:12:07+00', '01a2979f-60fc-7466-b2e2-00752710d471', '01a2979f-4ebc-71c6-aafd-4190922059a1', 'user.create', 'user', '01a2979f-60f1-77cb-8644-602f420399a7', '{"roles":["admin"],"user_id":"01a2979f-60f1-77cb-8644-602f420399a7"}', '{"email":"boss@example.com"}', '', '', '01a2979f-5f7d-7f2f-8051-946c28dc0b92'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-6109-7f1e-b30e-047f77fda07f', '01a2979f-4ebc-71c6-aafd-4190922059a1', 'tenant.update', 'tenant', 'closed', '{"tenant_id":"closed","name":"CLOSED","status":"disabled"}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-6106-7831-aeef-498e1fa33738'),
	('acme', '2021-03-04 05:12:07+00', '01a2979f-6147-72d3-9a7d-65ee8fae85f5', '01a2979f-5f70-7ba4-aadf-4dab22516fb5', 'user.logged_in', 'user', '01a2979f-5f70-7ba4-aadf-4dab22516fb5', '{"user_id":"01a2979f-5f70-7ba4-aadf-4dab22516fb5","session_id":"01a2979f-6135-7a41-88bc-c506db72aa09","amr":["pwd"]}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-610d-7e33-b476-e2856df836a2'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-618e-725e-b1f2-9e5c19c2b15a', '01a2979f-617a-7245-ba47-b31507297ff9', 'user.registered', 'user', '01a2979f-617a-7245-ba47-b31507297ff9', '{"roles":["user"],"user_id":"01a2979f-617a-7245-ba47-b31507297ff9"}', '{"email":"una@example.com"}', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-6151-76f3-8557-740173101433'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-61f0-7ec2-b20f-a9dad5b0ed65', '01a2979f-61e4-731c-95d5-42b928bb82f4', 'user.registered', 'user', '01a2979f-61e4-731c-95d5-42b928bb82f4', '{"roles":["user"],"user_id":"01a2979f-61e4-731c-95d5-42b928bb82f4"}', '{"email":"vera@example.com"}', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-61c6-7d2f-9d48-670b384c813d'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-636f-76e7-9d98-4d5c133e4d73', '', 'user.update', 'user', '01a2979f-61e4-731c-95d5-42b928bb82f4', '{"user_id":"01a2979f-61e4-731c-95d5-42b928bb82f4","fields":["email_verified"],"status":"active"}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-6367-7d8d-ab8a-f8202c81626a'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-6371-7dcf-8e19-dfcc553f5d1c', '01a2979f-61e4-731c-95d5-42b928bb82f4', 'user.email_verified', 'user', '01a2979f-61e4-731c-95d5-42b928bb82f4', '{"user_id":"01a2979f-61e4-731c-95d5-42b928bb82f4"}', '{"email":"vera@example.com"}', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-6367-7d8d-ab8a-f8202c81626a'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-6381-7309-a458-2cd646f41b2f', '01a2979f-4ebc-71c6-aafd-4190922059a1', 'role.assign', 'user_role', '01a2979f-61e4-731c-95d5-42b928bb82f4', '{"user_id":"01a2979f-61e4-731c-95d5-42b928bb82f4","role":"nurse"}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-6373-7b1b-ad42-c4fa1f8565c1'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-63dc-79e7-98af-5730329726ec', '01a2979f-4ebc-71c6-aafd-4190922059a1', 'user.create', 'user', '01a2979f-63d5-7567-b0b5-77f608a380df', '{"roles":["nurse","user"],"user_id":"01a2979f-63d5-7567-b0b5-77f608a380df"}', '{"email":"adam@example.com"}', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-6384-78fb-98d0-7d439ab2ad07'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-6424-7e09-96f4-ac68b64c7ceb', '01a2979f-63d5-7567-b0b5-77f608a380df', 'user.logged_in', 'user', '01a2979f-63d5-7567-b0b5-77f608a380df', '{"user_id":"01a2979f-63d5-7567-b0b5-77f608a380df","session_id":"01a2979f-6408-77a0-a7b8-70a4865adebd","amr":["pwd"]}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-63e1-7cb6-8dd2-bba37e4afb2b'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-647e-7803-9e57-ffe5c0c67e8e', '01a2979f-63d5-7567-b0b5-77f608a380df', 'mfa.enabled', 'user', '01a2979f-63d5-7567-b0b5-77f608a380df', '{"user_id":"01a2979f-63d5-7567-b0b5-77f608a380df"}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-645b-7135-a5c6-b1c8969d19d1'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-6569-79c3-8c84-813834f15ada', '', 'mfa.backup_code_used', 'user', '01a2979f-63d5-7567-b0b5-77f608a380df', '{"user_id":"01a2979f-63d5-7567-b0b5-77f608a380df"}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-648c-7747-8ffd-e02fbd751c12'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-657d-7a5a-802d-63f547765b8f', '01a2979f-63d5-7567-b0b5-77f608a380df', 'user.logged_in', 'user', '01a2979f-63d5-7567-b0b5-77f608a380df', '{"user_id":"01a2979f-63d5-7567-b0b5-77f608a380df","session_id":"01a2979f-6575-7427-8a6b-16d629a9a45f","amr":["pwd","otp","mfa"]}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-648c-7747-8ffd-e02fbd751c12'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-666d-789a-a92f-0e97a0f410a7', 'legacy-1', 'user.logged_in', 'user', 'legacy-1', '{"user_id":"legacy-1","session_id":"01a2979f-6635-7848-9aa4-a45e92a4992f","amr":["pwd"]}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-6586-7eda-997b-751aba5c2748'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-66de-72d4-b910-0baa6224044a', 'legacy-1', 'mfa.enabled', 'user', 'legacy-1', '{"user_id":"legacy-1"}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-66c7-7b78-9326-a807a088e098'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-67ae-71ed-a4ce-2175fae4923a', '', 'mfa.backup_code_used', 'user', 'legacy-1', '{"user_id":"legacy-1"}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-66e0-7032-83d1-f1884be50b6c'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-67b2-729b-a621-2cf1b58a969a', 'legacy-1', 'user.logged_in', 'user', 'legacy-1', '{"user_id":"legacy-1","session_id":"01a2979f-67af-7670-b3a4-0b02cc587a42","amr":["pwd","otp","mfa"]}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-66e0-7032-83d1-f1884be50b6c'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-75b8-7862-99fc-9262acab4af8', '', 'user.login_failed', 'user', '01a2979f-71a6-7de4-9085-9c1d80a14dac', '{"user_id":"01a2979f-71a6-7de4-9085-9c1d80a14dac","reason":"INVALID_MFA_CODE"}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-757f-7404-8357-41ba4e18056b'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-6811-7d21-9e25-96c9088ff11d', '01a2979f-61e4-731c-95d5-42b928bb82f4', 'user.logged_in', 'user', '01a2979f-61e4-731c-95d5-42b928bb82f4', '{"user_id":"01a2979f-61e4-731c-95d5-42b928bb82f4","session_id":"01a2979f-680e-74d0-88fa-70034c03c6ff","amr":["pwd"]}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-67b4-7551-b50f-525d8664b2e0'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-685a-76e4-94c9-22afd2360d73', '01a2979f-61e4-731c-95d5-42b928bb82f4', 'mfa.enabled', 'user', '01a2979f-61e4-731c-95d5-42b928bb82f4', '{"user_id":"01a2979f-61e4-731c-95d5-42b928bb82f4"}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-684a-7e77-815c-8d5f7356b9aa'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-6895-79b0-bef2-ef4236fcf1c3', '', 'mfa.backup_code_used', 'user', '01a2979f-61e4-731c-95d5-42b928bb82f4', '{"user_id":"01a2979f-61e4-731c-95d5-42b928bb82f4"}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-685c-7e69-b302-754fee8d5de5'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-689a-7c80-8e00-e6b8d91ca449', '01a2979f-61e4-731c-95d5-42b928bb82f4', 'user.logged_in', 'user', '01a2979f-61e4-731c-95d5-42b928bb82f4', '{"user_id":"01a2979f-61e4-731c-95d5-42b928bb82f4","session_id":"01a2979f-6896-7d6c-83d1-9e646a59a112","amr":["pwd","otp","mfa"]}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-685c-7e69-b302-754fee8d5de5'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-68a7-7aad-ad5a-dfbb17e4458e', '01a2979f-61e4-731c-95d5-42b928bb82f4', 'access_key.create', 'user', '01a2979f-61e4-731c-95d5-42b928bb82f4', '{"user_id":"01a2979f-61e4-731c-95d5-42b928bb82f4","access_key_id":"01a2979f-68a3-7dfd-97f3-b9a8e94cc532","permissions":null}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-68a1-718c-852d-8ed232f277f2'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-68aa-7e8d-9a1c-1bcd808ce09d', '01a2979f-61e4-731c-95d5-42b928bb82f4', 'access_key.create', 'user', '01a2979f-61e4-731c-95d5-42b928bb82f4', '{"user_id":"01a2979f-61e4-731c-95d5-42b928bb82f4","access_key_id":"01a2979f-68a9-701b-ac06-a5ed91330dd8","permissions":["chart.read"]}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-68a8-7e41-a943-0608e52e4c2d'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-68bb-7dd6-b68e-e2bebede4879', '01a2979f-61e4-731c-95d5-42b928bb82f4', 'user.logged_in', 'user', '01a2979f-61e4-731c-95d5-42b928bb82f4', '{"user_id":"01a2979f-61e4-731c-95d5-42b928bb82f4","session_id":"01a2979f-68b1-7282-894d-4c36cb526141","amr":["key"]}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-68ae-7008-8da0-8e34f252fd90'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-68fa-7993-a1c8-22c92e110d8f', '01a2979f-61e4-731c-95d5-42b928bb82f4', 'passkey.create', 'user', '01a2979f-61e4-731c-95d5-42b928bb82f4', '{"user_id":"01a2979f-61e4-731c-95d5-42b928bb82f4","passkey_id":"01a2979f-68ed-7926-9c22-c90e93b7bd09"}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-68e0-7af8-b048-7852978cf0ba'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-6e9f-7974-90ea-c07ff83ded96', '01a2979f-4ebc-71c6-aafd-4190922059a1', 'user.create', 'user', '01a2979f-6e9a-7a5c-8d2f-e7be297ad430', '{"roles":["user"],"user_id":"01a2979f-6e9a-7a5c-8d2f-e7be297ad430"}', '{"email":"mia@example.com"}', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-6dd5-7e62-8d26-6e9ce4eb5e57'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-6f59-725d-8432-ebf6f1c00ac2', '01a2979f-4ebc-71c6-aafd-4190922059a1', 'user.create', 'user', '01a2979f-6f52-74d0-9f3b-cebe1de904e8', '{"roles":["user"],"user_id":"01a2979f-6f52-74d0-9f3b-cebe1de904e8"}', '{"email":"carla@example.com"}', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-6ea9-723f-b6ec-63b8c276caf8'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-6f89-79d0-86c0-861feefb889f', '01a2979f-6f52-74d0-9f3b-cebe1de904e8', 'user.logged_in', 'user', '01a2979f-6f52-74d0-9f3b-cebe1de904e8', '{"user_id":"01a2979f-6f52-74d0-9f3b-cebe1de904e8","session_id":"01a2979f-6f86-7f24-a67a-05f92f3bf07a","amr":["pwd"]}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-6f68-7dfc-b881-ba68319fab35'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-6fd4-70cb-9bd4-db88d847a56b', '01a2979f-6f52-74d0-9f3b-cebe1de904e8', 'user.email_change_requested', 'user', '01a2979f-6f52-74d0-9f3b-cebe1de904e8', '{"user_id":"01a2979f-6f52-74d0-9f3b-cebe1de904e8"}', '{"email":"carla.new@example.com"}', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-6f8c-7c58-89fe-32acd10a281e'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-716b-7c33-94e1-6157d3835458', '01a2979f-4ebc-71c6-aafd-4190922059a1', 'user.create', 'user', '01a2979f-716a-7801-8118-41dc636b4661', '{"roles":["user"],"user_id":"01a2979f-716a-7801-8118-41dc636b4661"}', '{"email":"lars@example.com"}', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-714c-7706-9abf-b16745cd820d'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-71a7-7e80-b076-db550b2a609d', '01a2979f-4ebc-71c6-aafd-4190922059a1', 'user.create', 'user', '01a2979f-71a6-7de4-9085-9c1d80a14dac', '{"roles":["user"],"user_id":"01a2979f-71a6-7de4-9085-9c1d80a14dac"}', '{"email":"cody@example.com"}', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-716e-738e-9f2d-e22e7f1636a6'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-71d2-7ec3-a65a-4a9f6eee3200', '01a2979f-4ebc-71c6-aafd-4190922059a1', 'user.create', 'user', '01a2979f-71d1-7af5-a5c1-576fa10f35cf', '{"roles":["user"],"user_id":"01a2979f-71d1-7af5-a5c1-576fa10f35cf"}', '{"email":"sue@example.com"}', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-71ae-7356-8e28-77ac61f1f8a4'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-7272-7f28-841c-2287abe66f34', '01a2979f-71a6-7de4-9085-9c1d80a14dac', 'user.logged_in', 'user', '01a2979f-71a6-7de4-9085-9c1d80a14dac', '{"user_id":"01a2979f-71a6-7de4-9085-9c1d80a14dac","session_id":"01a2979f-7263-74ab-8bc6-68b83c280c36","amr":["pwd"]}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-71d4-7e76-a406-48cb25f5ef15'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-72e0-7d92-b419-e3cff6527ee1', '01a2979f-71a6-7de4-9085-9c1d80a14dac', 'mfa.enabled', 'user', '01a2979f-71a6-7de4-9085-9c1d80a14dac', '{"user_id":"01a2979f-71a6-7de4-9085-9c1d80a14dac"}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-72dc-7629-b292-86ff42bd74ad'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-7308-7df6-b1b8-ee3398ee8bc7', '', 'mfa.backup_code_used', 'user', '01a2979f-71a6-7de4-9085-9c1d80a14dac', '{"user_id":"01a2979f-71a6-7de4-9085-9c1d80a14dac"}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-72e2-7e9b-9c4b-a3644dd80243'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-730e-7212-999a-c6e78acfd464', '01a2979f-71a6-7de4-9085-9c1d80a14dac', 'user.logged_in', 'user', '01a2979f-71a6-7de4-9085-9c1d80a14dac', '{"user_id":"01a2979f-71a6-7de4-9085-9c1d80a14dac","session_id":"01a2979f-730a-7d5b-9742-3432b1533c4e","amr":["pwd","otp","mfa"]}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-72e2-7e9b-9c4b-a3644dd80243'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-73b8-7b0b-bd4c-13a5f1bf40f3', '', 'user.login_failed', 'user', '01a2979f-716a-7801-8118-41dc636b4661', '{"user_id":"01a2979f-716a-7801-8118-41dc636b4661","reason":"INVALID_CREDENTIALS"}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-7310-7b6c-a004-9769cfdab3a3'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-73ec-73fa-a792-63d72b16ec98', '', 'user.login_failed', 'user', '01a2979f-71a6-7de4-9085-9c1d80a14dac', '{"user_id":"01a2979f-71a6-7de4-9085-9c1d80a14dac","reason":"INVALID_MFA_CODE"}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-73c6-70ad-8bf0-43a19033666a'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-7424-771a-bfd2-2cd65260e39f', '', 'user.login_failed', 'user', '01a2979f-716a-7801-8118-41dc636b4661', '{"user_id":"01a2979f-716a-7801-8118-41dc636b4661","reason":"INVALID_CREDENTIALS"}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-73ee-748f-a198-eebe4618addb'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-74c8-77ec-972a-d237b9e267de', '', 'user.login_failed', 'user', '01a2979f-71a6-7de4-9085-9c1d80a14dac', '{"user_id":"01a2979f-71a6-7de4-9085-9c1d80a14dac","reason":"INVALID_MFA_CODE"}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-7431-7eab-9769-f17615ad527a'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-7572-7a37-b31d-214dac8daeed', '', 'user.login_failed', 'user', '01a2979f-716a-7801-8118-41dc636b4661', '{"user_id":"01a2979f-716a-7801-8118-41dc636b4661","reason":"INVALID_CREDENTIALS"}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-74d0-7616-a85d-2897b4ffd252'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-6a12-76e3-909c-67515817549a', '01a2979f-4ebc-71c6-aafd-4190922059a1', 'user.create', 'user', '01a2979f-69e6-7c37-89d3-590bb7f3d75c', '{"roles":["user"],"user_id":"01a2979f-69e6-7c37-89d3-590bb7f3d75c"}', '{"email":"penny@example.com"}', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-69c3-73eb-b076-86ba391fe79c'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-6a5f-73e6-a9c8-51c2bd065954', '01a2979f-69e6-7c37-89d3-590bb7f3d75c', 'user.logged_in', 'user', '01a2979f-69e6-7c37-89d3-590bb7f3d75c', '{"user_id":"01a2979f-69e6-7c37-89d3-590bb7f3d75c","session_id":"01a2979f-6a5b-7ed2-80e6-c86e59ef0e6d","amr":["pwd"]}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-6a1c-78c9-bb65-e9cb06439eaa'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-6d28-7d40-a78b-15f8ee252051', '01a2979f-6b9e-7a75-a9d7-4cece99e4cd3', 'user.logged_in', 'user', '01a2979f-6b9e-7a75-a9d7-4cece99e4cd3', '{"user_id":"01a2979f-6b9e-7a75-a9d7-4cece99e4cd3","session_id":"01a2979f-6d26-7e08-a9b4-8cd0773124ee","amr":["pwd"]}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-6c42-7e30-bd27-d02cc8195ae6'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-6da7-7d53-959b-437ab5370fc9', '01a2979f-6b9e-7a75-a9d7-4cece99e4cd3', 'user.logged_in', 'user', '01a2979f-6b9e-7a75-a9d7-4cece99e4cd3', '{"user_id":"01a2979f-6b9e-7a75-a9d7-4cece99e4cd3","session_id":"01a2979f-6da3-7889-93ef-0bd796c53d78","amr":["pwd"]}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-6d2e-7e76-8768-9632d31a22d1'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-6dca-7a68-a410-770b01f8d5a4', '01a2979f-6b9e-7a75-a9d7-4cece99e4cd3', 'user.logged_out', 'user', '01a2979f-6b9e-7a75-a9d7-4cece99e4cd3', '{"user_id":"01a2979f-6b9e-7a75-a9d7-4cece99e4cd3","session_id":"01a2979f-6da3-7889-93ef-0bd796c53d78","all_devices":false}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-6daf-7194-a3b1-0bfee77745fd'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-7041-75a7-b2f5-33bbcec05782', '', 'user.password_reset_requested', 'user', '01a2979f-63d5-7567-b0b5-77f608a380df', '{"user_id":"01a2979f-63d5-7567-b0b5-77f608a380df"}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-6f5b-7571-86dd-da99e01a8f1d'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-6aa7-7dae-9a69-dcc3ac66bf55', '01a2979f-6aa2-7291-9c68-ec8bb65c7adf', 'user.registered', 'user', '01a2979f-6aa2-7291-9c68-ec8bb65c7adf', '{"roles":["user"],"user_id":"01a2979f-6aa2-7291-9c68-ec8bb65c7adf"}', '{"email":"pia@example.com"}', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-6a96-7eaf-a88c-efe96a2721f4'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-6ab1-70a5-9c38-9f317e8ceb3e', '01a2979f-6aa2-7291-9c68-ec8bb65c7adf', 'oauth.linked', 'user', '01a2979f-6aa2-7291-9c68-ec8bb65c7adf', '{"user_id":"01a2979f-6aa2-7291-9c68-ec8bb65c7adf","provider":"corp"}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-6a96-7eaf-a88c-efe96a2721f4'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-6ad5-7202-93f1-dcff558da2e3', '01a2979f-6aa2-7291-9c68-ec8bb65c7adf', 'user.logged_in', 'user', '01a2979f-6aa2-7291-9c68-ec8bb65c7adf', '{"user_id":"01a2979f-6aa2-7291-9c68-ec8bb65c7adf","session_id":"01a2979f-6ac6-72e5-8723-24cfcde87ec6","amr":["oauth"]}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-6a96-7eaf-a88c-efe96a2721f4'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-6afb-71e2-bd92-3804ca2a6948', '01a2979f-6af7-78c4-8e33-30dc40038a1c', 'user.registered', 'user', '01a2979f-6af7-78c4-8e33-30dc40038a1c', '{"roles":["user"],"user_id":"01a2979f-6af7-78c4-8e33-30dc40038a1c"}', '{"email":"quinn@example.com"}', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-6af2-7234-bd2d-b3ea9cd1a899'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-6b01-7ecb-b6fc-cec3357ea04a', '01a2979f-6af7-78c4-8e33-30dc40038a1c', 'oauth.linked', 'user', '01a2979f-6af7-78c4-8e33-30dc40038a1c', '{"user_id":"01a2979f-6af7-78c4-8e33-30dc40038a1c","provider":"forum"}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-6af2-7234-bd2d-b3ea9cd1a899'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-6b09-75ba-b571-381b4467c06b', '01a2979f-6af7-78c4-8e33-30dc40038a1c', 'user.logged_in', 'user', '01a2979f-6af7-78c4-8e33-30dc40038a1c', '{"user_id":"01a2979f-6af7-78c4-8e33-30dc40038a1c","session_id":"01a2979f-6b04-7e47-b8c6-1aa0be21be0d","amr":["oauth"]}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-6af2-7234-bd2d-b3ea9cd1a899'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-6ba2-7db3-8b4f-a770ca6520ca', '01a2979f-4ebc-71c6-aafd-4190922059a1', 'user.create', 'user', '01a2979f-6b9e-7a75-a9d7-4cece99e4cd3', '{"roles":["user"],"user_id":"01a2979f-6b9e-7a75-a9d7-4cece99e4cd3"}', '{"email":"sam@example.com"}', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-6b2e-7878-9d16-a0716b429215'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-6c3c-7982-bd30-b286b12c75f0', '01a2979f-6b9e-7a75-a9d7-4cece99e4cd3', 'user.logged_in', 'user', '01a2979f-6b9e-7a75-a9d7-4cece99e4cd3', '{"amr":["pwd"],"session_id":"01a2979f-6c37-7e8d-9ccb-242e679adfb9","user_id":"01a2979f-6b9e-7a75-a9d7-4cece99e4cd3"}', '{"device_info":{"model":"Phone"}}', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-6ba8-716a-8305-8edf02e3adf6'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-75f1-7780-a163-2d7bf937e322', '', 'user.login_failed', 'user', '01a2979f-716a-7801-8118-41dc636b4661', '{"user_id":"01a2979f-716a-7801-8118-41dc636b4661","reason":"INVALID_CREDENTIALS"}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-75bb-785c-a639-ac1853476152'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-763a-74af-a871-e7bb10040b6c', '', 'user.login_failed', 'user', '01a2979f-71a6-7de4-9085-9c1d80a14dac', '{"user_id":"01a2979f-71a6-7de4-9085-9c1d80a14dac","reason":"INVALID_MFA_CODE"}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-75f3-7588-9349-69d35ad9241e'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-77a4-730f-ba6f-24e306a4823c', '01a2979f-771d-7eb0-ac54-3731db2c62b7', 'mfa.enabled', 'user', '01a2979f-771d-7eb0-ac54-3731db2c62b7', '{"user_id":"01a2979f-771d-7eb0-ac54-3731db2c62b7"}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-7780-7af0-bec3-afebbaa6fcac'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-77de-7e5e-b117-44628fe4d440', '', 'mfa.backup_code_used', 'user', '01a2979f-771d-7eb0-ac54-3731db2c62b7', '{"user_id":"01a2979f-771d-7eb0-ac54-3731db2c62b7"}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-77a8-74d9-a64d-fa6f573e3781'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-77e6-72a1-a861-5bed4da5fa04', '01a2979f-771d-7eb0-ac54-3731db2c62b7', 'user.logged_in', 'user', '01a2979f-771d-7eb0-ac54-3731db2c62b7', '{"user_id":"01a2979f-771d-7eb0-ac54-3731db2c62b7","session_id":"01a2979f-77e0-723f-b23c-8314e5d77cc9","amr":["pwd","otp","mfa"]}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-77a8-74d9-a64d-fa6f573e3781'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-8cbf-7066-90d6-d90a9225c5c9', '01a2979f-4ebc-71c6-aafd-4190922059a1', 'user.create', 'user', '01a2979f-8cb9-7b21-8f56-3ee034d142ca', '{"roles":["user"],"user_id":"01a2979f-8cb9-7b21-8f56-3ee034d142ca"}', '{"email":"quentin@example.com"}', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-8c0d-7a9f-ba1c-f812c7e18213'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-8d2c-7e35-8597-1c7c3ac560af', '01a2979f-4ebc-71c6-aafd-4190922059a1', 'user.create', 'user', '01a2979f-8d23-7584-9478-89a41ed3b130', '{"roles":["user"],"user_id":"01a2979f-8d23-7584-9478-89a41ed3b130"}', '{"email":"fay@example.com"}', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-8cc5-7e49-9bf6-a101f9e561f0'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-8db2-7dab-a888-a3f8bdd290a1', '01a2979f-4ebc-71c6-aafd-4190922059a1', 'user.create', 'user', '01a2979f-8db1-7629-ae08-ea8cec2d3d9d', '{"roles":["user"],"user_id":"01a2979f-8db1-7629-ae08-ea8cec2d3d9d"}', '{"email":"rita@example.com"}', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-8d36-700a-8205-d1ef43d9aa94'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-8ddf-749b-a9bf-9f37c292e8d4', '01a2979f-4ebc-71c6-aafd-4190922059a1', 'user.update', 'user', '01a2979f-8cb9-7b21-8f56-3ee034d142ca', '{"user_id":"01a2979f-8cb9-7b21-8f56-3ee034d142ca","fields":["first_name"],"status":"active"}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-8dd6-70a1-b0e1-82953eb2dcf4'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-8eb9-7573-89f2-822140a65f6c', '', 'user.password_reset_requested', 'user', '01a2979f-8d23-7584-9478-89a41ed3b130', '{"user_id":"01a2979f-8d23-7584-9478-89a41ed3b130"}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-8dc5-7b21-bc99-657071f71e75'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-7682-7019-92bd-12ebf464e659', '', 'user.login_failed', 'user', '01a2979f-716a-7801-8118-41dc636b4661', '{"user_id":"01a2979f-716a-7801-8118-41dc636b4661","reason":"INVALID_CREDENTIALS"}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-763d-7dd0-a770-cb5aa664c639'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-7682-77cf-9878-8fdb77302dd3', '', 'user.locked', 'user', '01a2979f-716a-7801-8118-41dc636b4661', '{"user_id":"01a2979f-716a-7801-8118-41dc636b4661","until":"2021-03-04T05:27:07Z","by_codes":false}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-763d-7dd0-a770-cb5aa664c639'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-76b3-7e03-95a0-00ab9954dbd5', '', 'user.login_failed', 'user', '01a2979f-71a6-7de4-9085-9c1d80a14dac', '{"user_id":"01a2979f-71a6-7de4-9085-9c1d80a14dac","reason":"INVALID_MFA_CODE"}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-7693-7e3d-8b0c-60bd2e7c1de0'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-76b4-7223-9aee-692b00e25268', '', 'user.locked', 'user', '01a2979f-71a6-7de4-9085-9c1d80a14dac', '{"user_id":"01a2979f-71a6-7de4-9085-9c1d80a14dac","until":"2021-03-04T05:27:07Z","by_codes":true}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-7693-7e3d-8b0c-60bd2e7c1de0'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-76b8-72ba-bdf5-c3fc74910615', '01a2979f-4ebc-71c6-aafd-4190922059a1', 'user.update', 'user', '01a2979f-71d1-7af5-a5c1-576fa10f35cf', '{"user_id":"01a2979f-71d1-7af5-a5c1-576fa10f35cf","fields":["status"],"status":"suspended"}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-76b5-7a1d-9a26-5380d077dfea'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-76fb-7949-822e-a2d18a42e4ed', '01a2979f-4ebc-71c6-aafd-4190922059a1', 'user.create', 'user', '01a2979f-76fa-7ad5-b44f-9ade7547537c', '{"roles":["admin","user"],"user_id":"01a2979f-76fa-7ad5-b44f-9ade7547537c"}', '{"email":"bea@example.com"}', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-76bb-73d4-afba-0a0828f78b31'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-771e-7c7c-8cea-0ce7494b0713', '01a2979f-4ebc-71c6-aafd-4190922059a1', 'user.create', 'user', '01a2979f-771d-7eb0-ac54-3731db2c62b7', '{"roles":["user"],"user_id":"01a2979f-771d-7eb0-ac54-3731db2c62b7"}', '{"email":"cleo@example.com"}', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-7701-761e-a6c3-790218ce24a8'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-775d-7b25-b9ec-5dd3513757ec', '01a2979f-771d-7eb0-ac54-3731db2c62b7', 'user.logged_in', 'user', '01a2979f-771d-7eb0-ac54-3731db2c62b7', '{"user_id":"01a2979f-771d-7eb0-ac54-3731db2c62b7","session_id":"01a2979f-775b-77d0-bcc2-042c764802b2","amr":["pwd"]}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-7720-7318-a757-caf71c542a15'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-7c1f-71d8-ac3b-81436cae3823', '01a2979f-76fa-7ad5-b44f-9ade7547537c', 'user.logged_in', 'user', '01a2979f-76fa-7ad5-b44f-9ade7547537c', '{"user_id":"01a2979f-76fa-7ad5-b44f-9ade7547537c","session_id":"01a2979f-7bfe-7325-9cfb-b8dc661858ba","amr":["pwd"]}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-7b43-7430-85fe-d3b035ce4fc8'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-81c6-7f0e-bb4e-ddac71f27ead', '01a2979f-76fa-7ad5-b44f-9ade7547537c', 'user.logged_in', 'user', '01a2979f-76fa-7ad5-b44f-9ade7547537c', '{"user_id":"01a2979f-76fa-7ad5-b44f-9ade7547537c","session_id":"01a2979f-81b1-7a35-9afc-d3c872359096","amr":["pwd"]}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-8116-7458-b39e-0b85f186cc59'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-85be-7905-aa4f-21e964f5dcd7', '01a2979f-76fa-7ad5-b44f-9ade7547537c', 'user.logged_in', 'user', '01a2979f-76fa-7ad5-b44f-9ade7547537c', '{"user_id":"01a2979f-76fa-7ad5-b44f-9ade7547537c","session_id":"01a2979f-85b2-702b-b3fb-13f6b0860877","amr":["pwd"]}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-8556-7b81-85fb-ddae2558d99c'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-8b14-79e7-ad6a-69e9d5b63b74', '01a2979f-76fa-7ad5-b44f-9ade7547537c', 'user.logged_in', 'user', '01a2979f-76fa-7ad5-b44f-9ade7547537c', '{"user_id":"01a2979f-76fa-7ad5-b44f-9ade7547537c","session_id":"01a2979f-8af0-7823-8a4c-e937ae4451e3","amr":["pwd"]}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-8a13-746f-b3f1-51e6fde7eb12'),
	('default', '2021-03-04 05:12:07+00', '01a2979f-8ed4-781a-8838-5391621879df', '', 'user.password_reset_requested', 'user', '01a2979f-8cb9-7b21-8f56-3ee034d142ca', '{"user_id":"01a2979f-8cb9-7b21-8f56-3ee034d142ca"}', '', '127.0.0.1', 'Go-http-client/1.1', '01a2979f-8dba-7c50-bb92-9406c0f86ded');
INSERT INTO lk_changes OVERRIDING SYSTEM VALUE VALUES
	(1, '19042', 'rbac.roles', 'default', 'all', '2026-12-21 08:02:09.268779+00'),
	(2, '19044', 'auth.keys', '', 'all', '2026-12-21 08:02:09.979926+00'),
	(3, '19045', 'auth.keys', '', 'all', '2026-12-21 08:02:09.987625+00'),
	(4, '19051', 'user', 'default', '01a2979f-4ebc-71c6-aafd-4190922059a1', '2026-12-21 08:02:10.373294+00'),
	(5, '19053', 'auth.keys', '', 'all', '2026-12-21 08:02:11.747778+00'),
	(6, '19055', 'auth.keys', '', 'all', '2026-12-21 08:02:13.507855+00'),
	(7, '19061', 'user', 'default', '01a2979f-4ebc-71c6-aafd-4190922059a1', '2026-12-21 08:02:13.796625+00'),
	(8, '19062', 'rbac.roles', 'default', 'all', '2026-12-21 08:02:13.822097+00'),
	(9, '19063', 'rbac.roles', 'acme', 'all', '2026-12-21 08:02:13.99808+00'),
	(10, '19064', 'rbac.roles', 'closed', 'all', '2026-12-21 08:02:14.339536+00'),
	(11, '19065', 'tenant', 'closed', 'self', '2026-12-21 08:02:14.406743+00'),
	(12, '19066', 'user', 'acme', '01a2979f-5f70-7ba4-aadf-4dab22516fb5', '2026-12-21 08:02:14.453819+00'),
	(13, '19074', 'user', 'default', '01a2979f-61e4-731c-95d5-42b928bb82f4', '2026-12-21 08:02:15.018289+00'),
	(14, '19075', 'user', 'default', '01a2979f-61e4-731c-95d5-42b928bb82f4', '2026-12-21 08:02:15.027935+00'),
	(15, '19078', 'user', 'default', '01a2979f-63d5-7567-b0b5-77f608a380df', '2026-12-21 08:02:15.176558+00'),
	(16, '19082', 'user', 'default', '01a2979f-63d5-7567-b0b5-77f608a380df', '2026-12-21 08:02:15.263279+00'),
	(18, '19086', 'user', 'default', '01a2979f-63d5-7567-b0b5-77f608a380df', '2026-12-21 08:02:15.541369+00'),
	(19, '19088', 'user', 'default', 'legacy-1', '2026-12-21 08:02:15.733656+00'),
	(20, '19091', 'user', 'default', 'legacy-1', '2026-12-21 08:02:15.895003+00'),
	(22, '19094', 'user', 'default', 'legacy-1', '2026-12-21 08:02:16.111504+00'),
	(23, '19095', 'user', 'default', '01a2979f-61e4-731c-95d5-42b928bb82f4', '2026-12-21 08:02:16.206386+00'),
	(24, '19097', 'user', 'default', '01a2979f-61e4-731c-95d5-42b928bb82f4', '2026-12-21 08:02:16.273972+00'),
	(26, '19100', 'user', 'default', '01a2979f-61e4-731c-95d5-42b928bb82f4', '2026-12-21 08:02:16.34294+00'),
	(27, '19103', 'user', 'default', '01a2979f-61e4-731c-95d5-42b928bb82f4', '2026-12-21 08:02:16.369203+00'),
	(30, '19115', 'user', 'default', '01a2979f-69e6-7c37-89d3-590bb7f3d75c', '2026-12-21 08:02:16.796009+00'),
	(31, '19120', 'user', 'default', '01a2979f-6aa2-7291-9c68-ec8bb65c7adf', '2026-12-21 08:02:16.855212+00'),
	(32, '19122', 'user', 'default', '01a2979f-6aa2-7291-9c68-ec8bb65c7adf', '2026-12-21 08:02:16.902322+00'),
	(33, '19126', 'user', 'default', '01a2979f-6af7-78c4-8e33-30dc40038a1c', '2026-12-21 08:02:16.946365+00'),
	(34, '19127', 'user', 'default', '01a2979f-6af7-78c4-8e33-30dc40038a1c', '2026-12-21 08:02:16.965024+00'),
	(35, '19133', 'user', 'default', '01a2979f-6b9e-7a75-a9d7-4cece99e4cd3', '2026-12-21 08:02:17.272139+00'),
	(36, '19134', 'user', 'default', '01a2979f-6b9e-7a75-a9d7-4cece99e4cd3', '2026-12-21 08:02:17.510965+00'),
	(37, '19136', 'user', 'default', '01a2979f-6b9e-7a75-a9d7-4cece99e4cd3', '2026-12-21 08:02:17.637429+00'),
	(38, '19137', 'auth.sessions', 'default', '01a2979f-6da3-7889-93ef-0bd796c53d78', '2026-12-21 08:02:17.672548+00'),
	(39, '19142', 'user', 'default', '01a2979f-6f52-74d0-9f3b-cebe1de904e8', '2026-12-21 08:02:18.119059+00'),
	(40, '19161', 'user', 'default', '01a2979f-71a6-7de4-9085-9c1d80a14dac', '2026-12-21 08:02:18.857316+00'),
	(41, '19163', 'user', 'default', '01a2979f-71a6-7de4-9085-9c1d80a14dac', '2026-12-21 08:02:18.973733+00'),
	(43, '19166', 'user', 'default', '01a2979f-71a6-7de4-9085-9c1d80a14dac', '2026-12-21 08:02:19.018992+00'),
	(49, '19182', 'user', 'default', '01a2979f-71d1-7af5-a5c1-576fa10f35cf', '2026-12-21 08:02:19.957826+00'),
	(50, '19185', 'user', 'default', '01a2979f-771d-7eb0-ac54-3731db2c62b7', '2026-12-21 08:02:20.123547+00'),
	(51, '19187', 'user', 'default', '01a2979f-771d-7eb0-ac54-3731db2c62b7', '2026-12-21 08:02:20.173807+00'),
	(53, '19192', 'user', 'default', '01a2979f-771d-7eb0-ac54-3731db2c62b7', '2026-12-21 08:02:20.256253+00'),
	(54, '19194', 'auth.keys', '', 'all', '2026-12-21 08:02:20.903673+00'),
	(55, '19200', 'user', 'default', '01a2979f-76fa-7ad5-b44f-9ade7547537c', '2026-12-21 08:02:21.310765+00'),
	(57, '19205', 'auth.keys', '', 'all', '2026-12-21 08:02:22.441301+00'),
	(58, '19210', 'user', 'default', '01a2979f-76fa-7ad5-b44f-9ade7547537c', '2026-12-21 08:02:22.769768+00'),
	(60, '19214', 'auth.keys', '', 'all', '2026-12-21 08:02:23.5205+00'),
	(61, '19220', 'user', 'default', '01a2979f-76fa-7ad5-b44f-9ade7547537c', '2026-12-21 08:02:23.794075+00'),
	(63, '19224', 'auth.keys', '', 'all', '2026-12-21 08:02:24.587582+00'),
	(64, '19231', 'user', 'default', '01a2979f-76fa-7ad5-b44f-9ade7547537c', '2026-12-21 08:02:25.139021+00'),
	(66, '19244', 'user', 'default', '01a2979f-8cb9-7b21-8f56-3ee034d142ca', '2026-12-21 08:02:25.878298+00'),
	(67, '19313', 'auth.keys', '', 'all', '2026-12-21 08:02:28.199136+00');
INSERT INTO lk_first_admins VALUES
	('default', '2021-03-04 05:06:07+00');
INSERT INTO lk_jobs VALUES
	('default', '01a2979f-61a2-7a5f-ac94-7728f1311903', 'mail', 'mail', 'una@example.com', 'verify_email', '01a2979f-617a-7245-ba47-b31507297ff9', false, NULL, 'sent', 1, '', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00'),
	('default', '01a2979f-61f6-7020-8bcb-d856ef47eca5', 'mail', 'mail', 'vera@example.com', 'verify_email', '01a2979f-61e4-731c-95d5-42b928bb82f4', false, NULL, 'sent', 1, '', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00'),
	('default', '01a2979f-636f-7c3e-ace7-c2c7277540c0', 'webhook', 'webhook_crm', 'crm', 'user.update', '01a2979f-61e4-731c-95d5-42b928bb82f4', true, NULL, 'sent', 1, '', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00'),
	('default', '01a2979f-68fb-7b7a-a1cb-481fe0f597c4', 'mail', 'mail', 'vera@example.com', 'credential_added', '01a2979f-61e4-731c-95d5-42b928bb82f4', false, NULL, 'sent', 1, '', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00'),
	('default', '01a2979f-6fd2-7af3-ba99-5f8fa4cd677b', 'mail', 'mail', 'carla@example.com', 'email_change_requested', '01a2979f-6f52-74d0-9f3b-cebe1de904e8', false, NULL, 'sent', 1, '', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00'),
	('default', '01a2979f-6fd0-7555-929e-8687bb1988b5', 'mail', 'mail', 'carla.new@example.com', 'change_email', '01a2979f-6f52-74d0-9f3b-cebe1de904e8', false, NULL, 'sent', 1, '', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00'),
	('default', '01a2979f-7048-7954-a8c6-ce1e7efef08b', 'mail', 'mail', 'mia@example.com', 'magic_link', '01a2979f-6e9a-7a5c-8d2f-e7be297ad430', false, NULL, 'sent', 1, '', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00'),
	('default', '01a2979f-7028-7664-a14c-bbbc7136c2c8', 'mail', 'mail', 'adam@example.com', 'reset_password', '01a2979f-63d5-7567-b0b5-77f608a380df', false, NULL, 'sent', 1, '', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00'),
	('default', '01a2979f-76b8-7554-9be8-20daa1a31de7', 'webhook', 'webhook_crm', 'crm', 'user.update', '01a2979f-71d1-7af5-a5c1-576fa10f35cf', true, NULL, 'sent', 1, '', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00'),
	('default', '01a2979f-8ddf-7ea0-ac3a-d4752faa693b', 'webhook', 'webhook_crm', 'crm', 'user.update', '01a2979f-8cb9-7b21-8f56-3ee034d142ca', true, '\x74bdecbdf594c9475bee912eae72ebc1fe9422c40c07453aba74e0b3a5c8a842695482d279d9dff30885bbf84a04b6f39838387801628a61269dfef3061dcf6f1c655f974ec8884521789c121ef034acbd0c6588639c6c34f4a7ef415096baca5feb61e820eb241bc59640fe7543504273f30f5e86fc7216868f624bacae83b232a80e335378779401e70e3afd8d8d91f0c12a33f49ff3868d5d3dc97de0db0b4b47f32877f112360fef279907449a9e6098b9f2f271344d8b876c1ae4d5c83c6050bdda0f38e3e177e85147d41811735c6f69d04b7a2fce04827aa84aba5d1beb367ea4e23b1167f1f1a5c6a6b8abe6981c8d0e237c4292c309f0e8f41add7faa01256be4e02755e0092bcc9d4897ee280a6f1f9f5d41cfc218429aafc93fde8b27ff93616373868f65ee91d82dc39e2370b5670b4a4a6a634829ecaea140707907a991f73136dabb91ffd6021da58ce980155d0efaca2ea6e43e560795012afbbd616a0411c2751a33cfa2c287fcb524e46162ffb4dee04350f06d177dc12540628a1a1e761f1c1acd8572462695dc3c9d8ca78d9f79f036081f2dc71c393763ff08a2', 'queued', 1, 'the endpoint answered 503 Service Unavailable', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00'),
	('default', '01a2979f-8ec0-74d8-bdfb-50ff8de9e897', 'mail', 'mail', 'quentin@example.com', 'reset_password', '01a2979f-8cb9-7b21-8f56-3ee034d142ca', false, '\x74bdecbdf594c947af1e9869fa25b75e859eda8c2aad7f818100b6f288251995ab311d95fe999c02528c60b8ffa5ba6836d898b2536c75af22f81903cbfb06cee8ce7ff540b2abd3c6951b90f34af8ecd3dd1a8c62e1a2b223341530419cc3e170fdbe3664e5d02f0eb25d19bd5291d778b9d74d567bd1eacd3fcacdcc87a72d67a3791cfa8c111fbd2d7edb90d46345b6ee2cc09fd95ea53ecddfedec33f115888c19dfe22d05b7451f98b1f2b768816daadd799c4c2a23f9788b53bd9879bf5c5a6f291c80512d467a91ac46b0225bbc8c40ed1c14fcbd23d668f9b453928f2df7f11407953435621c9f7e5c07f0a0e2e47dfe21ab0bcf71f11721292ec4ec041794ea897264001f76fafa7f21a172923781d16871e40b2a47155d2aa4319824e2c071bb79c5a8d31dbaec7ea14f3a066ae4348202084e33e48aa9af2f68d45313638348b86ecc024c6d93d4a6bc184947c50db14fbe0349c876c65d46f0c148400a5b69558ab573ed75932a6c94ed2bcdb5e79b6c26206d7718a761791d51eaee2a05a510574f35b5347631af795c6ff019b8e4344e8f0dccd1b3eed81cff5393e167a16c5b890ffbb302fea6682901c39268a651e4f65a81af8c99c2f5c945551cef6b6c128468fbc8f52b4142af66a545d0451b71966c3d99a32ab05146333f25fdb9a20cc6985533694d64e9c9f3779c5aaf3f532b1e5bbe426f3feb4ecd87404e955bf42e263438c9ae599330955ee29eaf8dfc86bb15bff024ad3974c2fd9cc448e9bad2968e82a2e186969c72538515f59826ae8c044c9f33a4baf5f98132bbb6a1fb56149220092551573b450608f8e4103269449728550a64fe3e67754159b1a5bde8e31e1813ee1772ebd8af783c11303cfebb1110a1f2d3a7868b57e945611e1da9e0cca2930ed0bc76d407b7d780e40706624e6ef570752bb4be38577df9e0e05850c88d6587dadb8ca849fba042ff157068f0e1427811181d25815e72bd27d0226e7b76f4c911191356d86f823ca3b077bc1028ae9b2fb8d8e639da9a941c860252911419971e7390fabfe75e9559c21655cf094a545aec602625845f2a269e779888759b4cf1f88223485008e69fe4f17048f2b841ecdc9ba3576563a4de801c3fcc8770a64375da8e0f5dfaffb00bcc121e2a71812e104d20c217ed2f84c3732ad682aa11016345baac109bce340196a1a89f6b21400ba7f195b32d210ba18945f3021acc12df8122c6dd36c0934d65744ef7f6110e0a27b94a879c2d333d12191e71850925261747c8870f346982ace7898bd7d0c320b3b6316aaf35cf5d76e13e9a58fd90bae7198f14909d03f41817bae69d95470d46351786add8c07356456c5cf3319d10e8992a9471088053bf0b775580097b443dbdd049a6d05ae6bee2382fa24ee6dd3997dcf3471ba9faa4dc753bdc224768f1856679e25b414fd42738c673bb9f1adc52542a96b239092be99a95b72f6dd11a2a16b33d21c19f13bf06a46938cf0bdc6e8932a6804ecfe52c42575ed33391831dd474b2022d27d339009638a98da7014f965bb9ef73f7f0d4d258e1822c602e0e2947242f8b7b458defa111e85a414044dc03e1e72c8c8f91266adf7f96a135474c0f687f66fcfe59e527b801f1cf29875ed07922237207f819f2f322f9503d8471bb7d15961d7585595af854593adf659dc6ad104d52b92735c9fd312c36e1aafa4ce870e053da081b377938ff0a8e005f34b8b1e972b82980e0147ca8e35faf7032fc93565ee2d62227d2175e21bd43bc6b43d3f22c7be831c17516544b3323ac122deded534ab4178dcdf0569564459c351cbda5ffa1167bea66ab3f1d2f83229a92c5b0aa0186c074c1c9747dda16127d7005ed7e88fed7fb92d7c57c767451b2d6e6f4b7609b38a26a893dcbbc8210b8a47ed9597f9ae5a8c6d5c2a48f508e0f3b19f46f4386b75b4aae1eeec1d23ecbfa829ea6935465c4f7adfe4530b8375d93b14a4745c4f4664b70cbb53d5cc875325b0beee9030e00608812bb24cd455f67d8498c6c7f68cc2b60232ab15f9f466b3d244265fd69832f70de9c065d21868a2bd74a5d36cd580f7e7538559f5fa8cd0bcc592b6b932fea478c5ea2fff532a996f53b3b16ee57d5d5d2012e42664c0585c053c74101e529d8810b2acb981fac8765ed76059acadb5b338202757a9a1319b67feca4140559f4dd834bc930e24783eb8afb531a12315c2abc63ce86c20843fa4cd2bf5191da1a78d19d20f74524c66a6586bdc5c319fcbb3df741fa90fc60b86ad5b68043bfa9ee30d8bafd1eb84a35b10247978fede46d2ba4117e24351f6348b3523fc80aadb077848d231569f26a350227ca3809f95e9cc27a0f2a76a2bed8f7660335de23c3eeda5f79235aaf9abe9179344b134c8f3672ae27319da54de6a83cf6f587e2af6549bf1772fa7f769a4fb4b0e23f5a1d466bd0871b1af7b5c74f70caa26d28db8c6c7740ebee0982265bf14d63397111c92a6d5c3b3cc08da9b8909f0d61f8d95c59871bec2e1df07f090d9648617862081f025b74709827593920d5a8033739cca1a8b6bdbf93d4fb1b9e3db50833e324f8ccc28f8bce72bd422bf6b0e646e13e5e1917b850be308137b8659d86a734d2639a106c2bd9b69c48a7a28285b8d411f0b64f168de59c1bf8ef3aeaaac75d7785459f8afcf0e8eca59442a1ffcef3f238ddced4a28a3fc46deb90df437a52292273df7f46cb4b2c36874da6baf4694992e1c41f716818a467615b5000e271f1e6f40bfad569250fef00b333ab5baacd701a96a60ad35c6e8f3b3f28fcad798e6972b3b06aa4fb32e7611ce8bfe394362c7e5f4330ccfd04faee243f5df62a7ee0aa48bf6d8dccb2e15f4dc03031db0f99450037a59642a70de2ded42ebac8994bd0fb84759d36ade549a07df8825df25aeb6d015a223872e94719e443b6a4ff111d46865af157fa58b3e9dc3179683d12823379a8e8221ca0f09f65d37fc3bb84abf935297e16857d0bbc752da1321acc64368aa59669488740e3258700877060db7002a8a7d83330d125e7b3bed48bc97ecc21d58601b283edfb329e9d0e0f8e1ce6b5f20f1a4e0f25ecb8c9d256d8004d0aa8e31b519766923db964f67b3f677af34a676b03ff9bd44798c0dc09587e92dddfb1c04cd5d129491fcd43d70f353edc8c2324e41300ffbb36c6ec0bff4f84f51777fddeef695dc6b2966110add2abd62c91db2acbffbc89aed99e44f6810299dd66d3924392341365d8a6efcb4e3f92145f97df0034237a2fd6a80315594bc16c151068ac761b9f70daf06e94e11787d1c51fa9b6b2ffc844632f34345639ce077bf5db3e8731d0c3b1a0982bf2268de12163a1627cce2d01b4272471795523a5e73134830239908716b3f5cad36541bce224a17e9b0cc7b0da33c0b53d3ea2c62663e995364d3075f1247983040a7fb0e8f95f557b09b162248c16abe660b0f4234e6d0a8efa9cadbba00e8e9f60b33f8d64f6cba9ddda61fe9c03b0b36ec46850e77e06fb63e42ba7bd49fb072d9d0c8f168fb04f56ae00352cc01b005369055be9ec6d3ee1d5b2e05093c49bf7da4b8fc9ace2bddcc2964b24f36f7166c05ad312b09ff896abdb5f231de4f9f1298850a5552c4c3d1c109eae5ef0aed363e3174dea917047199763eaf113c6e0df668b5b3af0e366d9836b280597cb20f44e558a9733d8b846dfbbdee0af6212408c88b446b011d5f56cd804be4a8a1a7e2db3706feeb2d02b4b2b5ee4b9c9f738b4640058cc6897f444a54c77ef87f8e4dbed04051e28ce19bec43cc75f848166dd445cc3ece315a770cdd08b5d7c437a85de1670c430f856d00cc4c82f986525ce1f1b8f32d891c9e3e9b929914f56cc665c856c22fee0bc8b0eddc3863c8fbb8c040cb0ec38dfc5df77271aa9507a94158d2d5aadc9e1d73ab3c6', 'queued', 1, 'sending SMTP RCPT TO command: 451 "4.0.0 Try again later", affected recipient(s): <quentin@example.com>, affected message ID: <01a2979f-8ec0-74d8-bdfb-50ff8de9e897@example.com>', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00'),
	('default', '01a2979f-8eae-74e6-b8b9-a802802f4f74', 'mail', 'mail', 'fay@example.com', 'reset_password', '01a2979f-8d23-7584-9478-89a41ed3b130', false, '\x74bdecbdf594c947d94d325f290b3b77a921448144f9ab822d8b85bdc307adaad7163eed94021b4d55bdd54f943ba775c0ff0683092ea260bd3a1633c206e9de6f0bef98f3129583d5a33ff852ab25e90aef199eeb1c23abb6bf915ae61679a72b07834a4587c3922b9a7fb7858e29fc5ed5f0fc01d86a8cea527691c97a93a5082fba5cad6c346c2ffc0823fd468d09fe678bf8ccbe240f21840612cbf0fd9dda10913cb6bfc68b17553fc1674090d130dd415d1b908c063206773ff734b3318f5a60c5c58ff6dff483e9dee9e4bbd9f788579e2618c040b0f86c65fe6287f4f803874f57b812f5bc1e66b2b263ae420690a8855d5ad9ba504abca88d4c755280700c390e69f52f10034681cf040c4d1875507d56f1a31429ef024dcee1b42c8e5a7ee34f77dda431882b374dddaed5db5ade785235c9d05c6e0bafc97a9a47c0f5a4dc9dfb8cb547a3af0bd3d9cc61d028bdf794a3fc6f57cc6e77b1eb7d0200cec1c98f7f5690c3c6c85d64235e2848ac9982f0d079744e6a9c269ee994ded3ca3e13e80add2865b8f14e5e5d3632815be28c76a65f51421acf10e68667bfd10ce596d3d6ea368ea8b15442ecb7241843839a5311b45e8a9191c47d4210c96dfe3ce2034223b708071c23a4718cc8ab136786492aa90b01e883f7c35c9de3851706988b2130d147980205230ca8b1f99ba79718fbd901fa7d87d6b784fc4f4aa5566973361bcfd25813fd4e3a3628cbd61c425cca410945f66b3c32bf417d398af73ff6d8bfcbc288fb42057df2e8730d0838109e64cf44bcce671337c3cdf5623769126f3803badf22f58634fc3705a31692be1d01d4b924e602c490df5512e6eeb2e82f3dbfb9a42d350409ab37439a985cf016780d4a4686cdf9731205eb918cde5850f661d3c70552bfe2f40050dcfc3551722213e7f80844f4752b0795f5a362387cea2258e1ca137d4b9d662aeb2c98c6bff7adbd2bcba6057e2a961036c43c7539c282b0933dc916a2fb97a1b5fd24e1c07b2f3c28ae6fd90d20c6283c2b81c5301b07e3dbd3873716c4d90d36aca7cc7ec343fe6742572102da47338d36168f93cf1002ccecde1e0ed138437925a2dbe90d8bf034e1b68c5727a4b8b1ab1e3de5d47189374f766f6024cf5d177b161f949334284d3d8e5d8c9867890b8e01865f71ae350c6b2de5a235030e5b828b55980d593b59fa11e2ad69033243895a2095010cfa0161e857fcc8f7ca6f0c3904bf6c78178a01afe49eac312ed8d7b3588ab41daf28051506692768c761d01631bc241e96e40a1f32192c7c24848bcd194a3c3ca6eb31a9d46dff935f3e3a4b3595c9801b6af7721294c6b1fce2dc92d86b5e359596afa3dd471d6383e78cb3dbd0dd767eb8fc83623cdfddbfca61a3c224b878686623a22b0c568fd57d5ed031faddcb7ad88ab0d421c0e2711b68869382cb6abdc0eb1ab6f9629a09af5ccf1b7714f73aa337af110fe93f58aac9ebe8190e48ef15cef1d87d00ff4e98a0950676b7b133500cde85b9249c975916c4cb52ca4da620b2574f933e4b6b027476c08f282e1946d140d238ea1c22d76d4389e4af0d63e5eaf8ac5aebbbb560ada70fc3fb43a18bfff9815f607b0db68c01b131a767dbce347a7a73cf1afa4687a53a238687f9c75601506decab643fa85d3b6b67d5e37a5dfd3de0100329764479d46963f22cae97a5ff08d6f783f687da786a60010facb43ec7b9b68a20582725178ff029a3b7f17f65121c4e8a8d61a8dd0620d374949d41f8a7e3840fd8be98dfc2b718ea8704ccdea39fd3fa672d73bef950ad8188f8dee3da8de8f31fda489ddfe1eae26c45201a928802c8df4d67a3f27a6d9128b3c18f685d8c5548bb625669f9d9a21b7f79b73c5438f3ea42c70513b74429543b67ceb5c93d51c4eca30cd5cd6517d3c38fd3829431690db839c072242abf1214950fe3c596bcedcf125d2e5e1a6ba6d63a547a77accd6d27bff6c02285112ceaed55393458f67223d18c0d22a537269a4ab3e23bbfcfae2309eeb487f3f3c87cdc7bf55f51c28ba7b24e309af67780da8aa492057962cec97b7a007e5a48c9823b18d692dafabd079878d4b5b54aadbf5186bd3226cf2f36c45801152f076d56888727c7943fd3c8c4f5fb435da82dd84d127e6e439cb1140a2bd294e2d91ed5e0ac8bc59c5d20707b7d8df43017fd9d173860a16e911d2442b231299ef8b46143f45328ef0959d7ebab21eb40f7f143c7872eb2e92d311b72dcc59eac848ae1b3e1c9d81208229bde4ae8d9d8b2d23da0510981f7fb4a6c87df92c7b2987e57e673d4c89fc2156550e3208cd42233a80bc07314ea6ab65918ba2be7965c27cc10d382b2c2f24d798e9cec07795ab98834b21e48c4661b8f201c3128a51f0fbebb8b5e6cf808c85f8afffedf733478e9560bb7e40621820097e7879a984d2d3e8c2fbf8a926c5c82c4b13be9ac066e95c1750da9cffa7fa905c1d38277721110d77997f99c26508626cd8c5004bd5d0544331a4d47864aa1b3cfd426352ebb3c2b9b3cb017917e234d51b360468f2ef38441818a99f92736b1e29afccccff77b8cb6b328f759643d798833dcea0a36e3097dcb78719c4aadeb69bf60c5a40c4630f65933d1008268ca5020d7f2d373d8ab9837a29b17d45d90c97e6dbe661b7e370835907fe65d8cd7fad5aff2c5559e8511c09b85906ff22f346fd3de473f3250c226e98b5e12621b37bdefe502e0655765ee0c3947e56766521b66e98d6457fc80d1b1bbf16376c2f989b7d0202bfb9cf85e9eee341480bceefd45905624efd84e718227270a51725a4c6294ca1087c43dc54bf623c489db4ec834c17c609ec8030387434d50766ae7cdc98f25488cce3c352bb92523153fe33d73b5e2310ce0bf36373f012c03200d240b8f1b0a905ec62ce3afed040598a5cd4a1d72d18b10f0ea79e35e1700ff9b6bfeaa25f90dd670042a3e5af49b6a35fd6fa9ec4e3a42178f8e726e5b580780c44585f508fa8a3dd85c3416e5c6cdd07f894d8134e90089e594c3e99a2d325679da8c316430f0b3215721b8a7da06f37cd1d1df5b03a466cb1c0100167243105566629b837c0c19aa84b63ea6131cd9d7b3e38f9a634cffbd5a5904846e8a05d571c2a1cb3050f51d89ea6c34609a09617428530d5646fb5aced494d670c141c78ccb6dea52fa7b46a4fb7c231b883d03ce790a48993fb0320eb5470eb161dc963322f275a9d414344d830e3863a459ce7e5997b9f21a5ee615ce4bdca5901649c3c0ad3e6124939d2122c4e4b8284b2d30d676ca94e5245f303fa802cec553b1854a8ed8ab500c8151622df468d21cd76501885fe3425b5b608b413b7a61b45bfc528290e707fb70fe8a7af8b91cb3014c3b7b73b91cf1612b4abe09abd1612c07de8159bcf37b860694fa1726022f082e7a51a8052003939e9c1bf06f9a655ad556e06bb96622b3b65d0e48800ed9042b43710f419f6098daf2439682f60708d40c0b08dea8ea96d06c580ef1526be7613939dfebf92082d2146318343cf131512d46e6980cb5dba8083ec3c6a7fd1680757346872bee890707ffcecc3ca964b40c42f1a1c24092e4b80ac961200f23032bfc8c0125797ba361a2405f294e7b3b538ac10fc8267ce3142fe96e84a4c90065260b95b065d48dea9d11db6d02c304f16a27f81067e3dd1fb62d4b3db874d509d7af76238ad15c438b959e0e99bf9cafa75d3cf9d681217ff43dfdc8133edf73d7c55a9e5171544d945eb0cb83fdef594bcedc5b3a084ffa37c8dd2c37949a19bc9fefa87be39bc40313518fd4b198b65036fc2d1f47db1514099bf9997625d5ef8b43ad84201e263d7778efe4fe04aa014804d0f3f61b9925cd4c89762fa8258a58c603d32df33b1700724a0cf0176aa9', 'failed', 1, 'sending SMTP RCPT TO command: 550 "5.0.0 No such mailbox", affected recipient(s): <fay@example.com>, affected message ID: <01a2979f-8eae-74e6-b8b9-a802802f4f74@example.com>', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00'),
	('default', '01a2979f-9361-7cf3-9468-3d5d2de68ec6', '', 'account', '', '', '', false, '\x74bdecbdf594c947a4aa69c77f65e5041139658c75d0b76544171f41a7c1a647ddbec0075b60a72d18d4896772c3529bd2ed7668fa90097070cf6e3999ff35ebc629f51482ff733357e1fadbaf5cf1baaa00fe4d2330aebf77d2f36d3c5bf28d2584f782b7b4ae4af39970ceb341a18e2c7bd79310c5e0d5246fb29237ae8e9bed630da644dd60fa2f47d3138dd572315b8250f2aee91b866b1f3626c5a93e58', 'queued', 0, '', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00');
INSERT INTO lk_keys VALUES
	('\xc73ec0822edf0251', 'access_key.keys', '\x673219fe4860c027054c4cf9596744e55cc6231bfd29de0cc093e066b773b49cf0b204d67cba39f37555cfa9411e344a554d2dceb2b5c4076eeb0874f17865a2c92d1d1ee44f11a897a0fb80', '2021-03-04 05:06:07+00'),
	('\xa99784402bdfb625', 'account.links', '\xd3cc4368e02db41f15acff0a3b4c81afa5501cd588dde8641a48f2bef5edefeb15363d8e46927517185a12bcc82101adcdf57a7f2fb4dedb5cbfd0d9e2435aa5c502997fc92ae478c47cd950', '2021-03-04 05:06:07+00'),
	('\x880af04c141f666e', 'auth.lockout', '\xd1feb13a1f854af622e052aa210ebb1401173bd484705121ac0aab070dd0d39e6c2f605370e12104a1cf7fcf0ed67ce14df3e4621ed9b56bec17c8342b2ec89dc55f71f9249e56f2b45e8305', '2021-03-04 05:06:07+00'),
	('\x52d095a903545f0a', 'auth.refresh_tokens', '\x1932e7248efe7477ac34485f5fc0a6bcd2404ed56c722eefd69bdd821bbb821a2545821b5e55089b3a7dfa9ce9e30aa0ea79ee866c5833e6dbfb28b3828f602e89c30eca99f32ea13f7655d1', '2021-03-04 05:06:07+00'),
	('\x706c4cac25cc2553', 'auth.signing_keys', '\x5d4f1d388aa00b472cfcf66a46d6690bfbd25e8c0f97ffe6c6d81e4ab7e166162605a8cc1d603b36bae12fdccecfa8b1e94b4feac51e70cc3413d1f5504aa60a89da356ecd7a6c31458ee9c9', '2021-03-04 05:06:07+00'),
	('\x74bdecbdf594c947', 'jobs.payloads', '\xe893ea1d36bd52bfb551ef402ccad5db2f6d5a85297d08eb6e0314b108ecf4bda06fb30d008ce79b8f39fcd4b14e4bffed4607c8db6181d25f8afb16f46f024c93ba16a6697e0730222dc8c4', '2021-03-04 05:06:07+00'),
	('\x0b7dbdf8778ff102', 'mfa.backup_codes', '\xcb2d7540ecb53e8ee3ccd787baf99b13a82baabefaf9d98066adfca9a4d79e74447bd4f17a9d1a366163618d41e8dd11582237b2702c45a429cb8bd97221f5d665947117e22b1bdc85bb516e', '2021-03-04 05:06:07+00'),
	('\x8a16a29daeffbc76', 'mfa.challenges', '\x6397eac073f42f4d1c30198cf071874ca90629171b1202f30415967eeb3d3362170dc6bd9e04322f2686c07da1ccc624540830f592ac505d7f59f64a3ba828a6bc34e7b38103b4ffc6eb4dd3', '2021-03-04 05:06:07+00'),
	('\xdc6836ed9cec29e2', 'mfa.secrets', '\x0256b0831e4931793c31b8a3ae0bf0f1ea62503f98766f965845d8db4e309e8c84cc3016b80d5a9fc82656d917c41932f8b9cf5b0d761153925c098fbaa46316e1de2e579c94aa0f2d35bf6e', '2021-03-04 05:06:07+00'),
	('\xf705dcbb77d3d6f0', 'oauth.tickets', '\xe8bc7c7716f29ca4b6063ee191f375aae3a298bf22bbf7ca3a3fc757b32b8f4b2af6cb7be966a6691888e8c43e2abecbee74fffee35f53d237f76ca593f49757117a5a386a5ee886b3d7642a', '2021-03-04 05:06:07+00');
INSERT INTO lk_known_origins VALUES
	('default', '01a2979f-4ebc-71c6-aafd-4190922059a1', 'iArwTBQfZm6rBHHie7rSn0YVYEiBjNdbxz6xxcw6qGsxPTM91P6HrQ', '2021-06-02 05:12:07+00'),
	('acme', '01a2979f-5f70-7ba4-aadf-4dab22516fb5', 'iArwTBQfZm4T8B-Vl20eF6YQpDOxb_DPBuzqUcw6BY5HMasm71Iyyg', '2021-06-02 05:12:07+00'),
	('default', '01a2979f-63d5-7567-b0b5-77f608a380df', 'iArwTBQfZm6TEAOd_xCdxMg9GaX4mbcYRygqT7V7NrggzJaGIUeZZg', '2021-06-02 05:12:07+00'),
	('default', 'legacy-1', 'iArwTBQfZm6TzdWyQFEi0kuNoApmDnCNjOSsXU8FI92Y_T4ZcCSejg', '2021-06-02 05:12:07+00'),
	('default', '01a2979f-61e4-731c-95d5-42b928bb82f4', 'iArwTBQfZm4EvphRF7zmDF6gZ9heAyFrPP5K1ryAkB6XtlZDZzhVoQ', '2021-06-02 05:12:07+00'),
	('default', '01a2979f-69e6-7c37-89d3-590bb7f3d75c', 'iArwTBQfZm6NdD5_WkUMFdp2O4340BI2ZQFVYSOwcJs5RMdlFDIh9w', '2021-06-02 05:12:07+00'),
	('default', '01a2979f-6aa2-7291-9c68-ec8bb65c7adf', 'iArwTBQfZm4B3wLLbPII0b-yNP0zVfcMAOwnI5FYGMkCbkTsjU6iBg', '2021-06-02 05:12:07+00'),
	('default', '01a2979f-6af7-78c4-8e33-30dc40038a1c', 'iArwTBQfZm7SBkzAwF-baHvrnxDMcRj8bVYmkkVLzcQGC7Rj4RCYVg', '2021-06-02 05:12:07+00'),
	('default', '01a2979f-6b9e-7a75-a9d7-4cece99e4cd3', 'iArwTBQfZm77BGvs73BFzIeY6dKnUv1cr5BoCcRZ7gyjopOyTrqt1g', '2021-06-02 05:12:07+00'),
	('default', '01a2979f-6f52-74d0-9f3b-cebe1de904e8', 'iArwTBQfZm5ZSxqtWqQ_RIQdOG99sbqkV-JWJmlzVtt6ORdNXkkEyw', '2021-06-02 05:12:07+00'),
	('default', '01a2979f-71a6-7de4-9085-9c1d80a14dac', 'iArwTBQfZm498Gc6v_Qc5VNtSal1kBOdWyHJzFttoAWllNL4mzz0Gg', '2021-06-02 05:12:07+00'),
	('default', '01a2979f-771d-7eb0-ac54-3731db2c62b7', 'iArwTBQfZm4yaH8EkrNVkChezg5BrCcoF-ArjtUx9WZgkI01RAAMCA', '2021-06-02 05:12:07+00'),
	('default', '01a2979f-76fa-7ad5-b44f-9ade7547537c', 'iArwTBQfZm6a2BIaUi51z9_jzm_Ayv2HI-KwYyZlpMZo265hNLKXnQ', '2021-06-02 05:12:07+00');
INSERT INTO lk_links VALUES
	('default', '\xa99784402bdfb625f8aaf1697972597050a6fe719d80bebbb06799d3ad1a2fd222acc6c28e24a452', '01a2979f-617a-7245-ba47-b31507297ff9', 'verify_email', 'una@example.com', false, '2021-03-05 05:12:07+00'),
	('default', '\xa99784402bdfb625eeefa581e1136a292ea4f42f82b14b9451a57ababd41312f004f7ad6372142e4', '01a2979f-61e4-731c-95d5-42b928bb82f4', 'verify_email', 'vera@example.com', true, '2021-03-05 05:12:07+00'),
	('default', '\xa99784402bdfb625ec02f53e801955d4e2698c9d0c28f9deba8dd29712ae7c6048b88cdab7659c85', '01a2979f-6f52-74d0-9f3b-cebe1de904e8', 'change_email', 'carla.new@example.com', false, '2021-03-05 05:12:07+00'),
	('default', '\xa99784402bdfb6259d6aff3dd6ec0e01ae1cde47e53c3b2567d298f74cf65a066a7470b2a1db6f85', '01a2979f-63d5-7567-b0b5-77f608a380df', 'reset_password', 'adam@example.com', false, '2021-03-04 06:12:07+00'),
	('default', '\xa99784402bdfb62501ec05e98f933999253a49979121b5f56f69551c81788f831d55a0e2dd4f7a45', '01a2979f-6e9a-7a5c-8d2f-e7be297ad430', 'magic_link', 'mia@example.com', false, '2021-03-04 05:27:07+00'),
	('default', '\xa99784402bdfb625cbab85d797dc9aaa84d4db0f99d6dc8051d3290415fa9cd3f634c520de37b578', '01a2979f-8d23-7584-9478-89a41ed3b130', 'reset_password', 'fay@example.com', false, '2021-03-04 06:12:07+00'),
	('default', '\xa99784402bdfb6253db232e5bcc960998a02943cbb3baae99815b5d04ead20e3e36d32f94199486e', '01a2979f-8cb9-7b21-8f56-3ee034d142ca', 'reset_password', 'quentin@example.com', false, '2021-03-04 06:12:07+00');
INSERT INTO lk_lockouts VALUES
	('default', 'user:01a2979f-716a-7801-8118-41dc636b4661', '', 5, '2021-03-04 05:27:07+00', '2021-03-04 05:27:07+00'),
	('default', 'user:01a2979f-71a6-7de4-9085-9c1d80a14dac', 'code', 5, '2021-03-04 05:27:07+00', '2121-03-04 05:12:07+00');
INSERT INTO lk_mail_cooldowns VALUES
	('default', '\xa99784402bdfb6252a0e45aaee0a5e220e81085cf3a4d8610d6c640e7aac660e944ead5c588b229d', '2021-03-04 05:13:07+00'),
	('default', '\xa99784402bdfb625c2becc285089b91394ea9000f571085e52a0421e9710c3353251b259e5242cba', '2021-03-04 05:13:07+00'),
	('default', '\xa99784402bdfb62514661fb6da6eeaecb1e4b963a5e5c6b7d7144c3252078110204491b09290a0e8', '2021-03-04 05:13:07+00'),
	('default', '\xa99784402bdfb625fd69a1fe61467dfed1624f89f48e2a0838e2572e830ba6c3b34e42d3292c94f1', '2021-03-04 05:13:07+00'),
	('default', '\xa99784402bdfb6258dd63fba085ce8ac3100dfeeceac5434fde2dd0ecf379a3060414dc57b3dd110', '2021-03-04 05:13:07+00'),
	('default', '\xa99784402bdfb62525e7ef5cd3ecbf29ee1290035ffa27edfbeee69c21004cf01ae1b4a6360a6827', '2021-03-04 05:13:07+00');
INSERT INTO lk_mfa_backup_codes VALUES
	('default', '01a2979f-63d5-7567-b0b5-77f608a380df', '\x0b7dbdf8778ff10288353f93f700cbb7e6672b5894a4cbc366beeea58265fdd77737afecc5188e08', false),
	('default', '01a2979f-63d5-7567-b0b5-77f608a380df', '\x0b7dbdf8778ff10237b5e51436ed9ab8af2a78280243f13e2facafc04e7af1eed380ce2805ab7af3', false),
	('default', '01a2979f-63d5-7567-b0b5-77f608a380df', '\x0b7dbdf8778ff102d03790da949b66ebf990943d11741b88a5c43997210d45bb54d0f9c9167eb991', false),
	('default', '01a2979f-63d5-7567-b0b5-77f608a380df', '\x0b7dbdf8778ff1026e4d6ed5e4c947ceef7db75f5fcc88c0c6fe56d57858795efba9c3b1bfb12342', false),
	('default', '01a2979f-63d5-7567-b0b5-77f608a380df', '\x0b7dbdf8778ff102703c11d8a0b871f85565bf83d8027157150848612dae75358c6dc01ae1c524f8', false),
	('default', '01a2979f-63d5-7567-b0b5-77f608a380df', '\x0b7dbdf8778ff1025d3f93793a6136cbe10a2c1f362c77f68bb72ec77d38bfbd9123563c00b1a897', false),
	('default', '01a2979f-63d5-7567-b0b5-77f608a380df', '\x0b7dbdf8778ff102b2362a96232e9a403f0b8754718c4344c9057e53d380c67ccb7a52ea1e8930a4', false),
	('default', '01a2979f-63d5-7567-b0b5-77f608a380df', '\x0b7dbdf8778ff10203fd4138fc8897fa72eb44c609008a1819a050c48b2a153f31ef0d63c1bca0f6', false),
	('default', '01a2979f-63d5-7567-b0b5-77f608a380df', '\x0b7dbdf8778ff1020f3a8dc1d7da6c084271a485cdba4ac1f292a9f338f32b9695b97051d6ce5c9f', false),
	('default', '01a2979f-63d5-7567-b0b5-77f608a380df', '\x0b7dbdf8778ff102948eb19a04b35905796f85e3880810d88db273e32852b913b12362c0473c9adc', true),
	('default', 'legacy-1', '\x0b7dbdf8778ff102d9c75a159de69ed01fc3096bbf4e4a874a4934688504435e3535217885f2a092', false),
	('default', 'legacy-1', '\x0b7dbdf8778ff10235d106a06dee50a38cdcd10447d23aef8a32e29098131f37e16bb20376fc7f05', false),
	('default', 'legacy-1', '\x0b7dbdf8778ff102f5d88bbc4018b60eb9e70064b471a77cfb70031a39bc3b7aef6e627511f6ae15', false),
	('default', 'legacy-1', '\x0b7dbdf8778ff102f7f7f7b45f04eed302068605474a5cfd0df0377e6b728fdf895f2257bac3b424', false),
	('default', 'legacy-1', '\x0b7dbdf8778ff10297a761a1a0f4ad29eb287c9fa04ebd85d1302599670aa4a9a2f493da60f892d1', false),
	('default', 'legacy-1', '\x0b7dbdf8778ff10258681b3aab4889f4ddc755d54aabe885c8536fe933f94bdbaa0955ecbdde4dcc', false),
	('default', 'legacy-1', '\x0b7dbdf8778ff10213305f998a9e17e47c717a9c861052adc423b8646a3177e8e11021f1fefad5a8', false),
	('default', 'legacy-1', '\x0b7dbdf8778ff10232740f875eee950c7358fba248860fbb7fc01348e0224b10acaf8829f74673bd', false),
	('default', 'legacy-1', '\x0b7dbdf8778ff102879e969c2b0ec0e76bea0f7f5f0745de148598c11f7886415ce42385f7b5f037', false),
	('default', 'legacy-1', '\x0b7dbdf8778ff1020b9e6cfce7604505c1aa5bcdd44f2af83143cc086363f4c0ec28c2055a4701fb', true),
	('default', '01a2979f-61e4-731c-95d5-42b928bb82f4', '\x0b7dbdf8778ff102beea5ca9eeb1de323d31d708d0e2fb254e35b257a8180209114ddc9e47d80cb8', false),
	('default', '01a2979f-61e4-731c-95d5-42b928bb82f4', '\x0b7dbdf8778ff1020872aaa1cd569a86bdf1465209211c5cf3cc20b525a8753660ee8803acf3f534', false),
	('default', '01a2979f-61e4-731c-95d5-42b928bb82f4', '\x0b7dbdf8778ff1020fc556683e7892fe73e4cfd0d78eff6301b793476d6a9ee0985beb2f58b36cab', false),
	('default', '01a2979f-61e4-731c-95d5-42b928bb82f4', '\x0b7dbdf8778ff1026a24cd8481529ed52446832a28ece58207de64b9a3d85202abad66a5b977615e', false),
	('default', '01a2979f-61e4-731c-95d5-42b928bb82f4', '\x0b7dbdf8778ff102ccb641063c6174b3efd4ae3a60e2b4350b55115bd658c1cab09c1d7e7e1d4cbc', false),
	('default', '01a2979f-61e4-731c-95d5-42b928bb82f4', '\x0b7dbdf8778ff102edf3a66d1888cf60776b7ad58eda025342259ffe6c4c06cf5a80bbdf6bfbaa8b', false),
	('default', '01a2979f-61e4-731c-95d5-42b928bb82f4', '\x0b7dbdf8778ff102fbbedc70d9d83f702fec8a99f1b020a8481da30f266663532c05e4027763aa7c', false),
	('default', '01a2979f-61e4-731c-95d5-42b928bb82f4', '\x0b7dbdf8778ff102302a6b815dc8fbccd2965aceaec0c723704da606cd43746738ab71fb35209f08', false),
	('default', '01a2979f-61e4-731c-95d5-42b928bb82f4', '\x0b7dbdf8778ff10292129e31f94fa1e44ce8d5d7b3faef8c59844cbd9b071e00c976057cd47dfdd8', false),
	('default', '01a2979f-61e4-731c-95d5-42b928bb82f4', '\x0b7dbdf8778ff1029c91e69725a50cc9ab4acfdc34add4be695c323e5bcf9f1d66bc4c926f44c8cb', true),
	('default', '01a2979f-71a6-7de4-9085-9c1d80a14dac', '\x0b7dbdf8778ff102f913b2bf6974e2696cb9a6ac19e3a9fc27a80fae6c92ab476c402a02256d2c22', false),
	('default', '01a2979f-71a6-7de4-9085-9c1d80a14dac', '\x0b7dbdf8778ff10248de23cb6db98701dcd7a2420a23ae0d146d39f120bc126104ace06805879dc0', false),
	('default', '01a2979f-71a6-7de4-9085-9c1d80a14dac', '\x0b7dbdf8778ff1020f3503cfc30cd001b9d70966136f8fe527571cd7018addc6a39d0efb0c2215a9', false),
	('default', '01a2979f-71a6-7de4-9085-9c1d80a14dac', '\x0b7dbdf8778ff102b4654e54734fdcfa6b536e76a2aab569fbfa687f6864b174cd63998f2b80d90e', false),
	('default', '01a2979f-71a6-7de4-9085-9c1d80a14dac', '\x0b7dbdf8778ff10207b71a39ac4ed435da5ac7d8b90c59c87456948565fc199db8f3b0ef133997ea', false),
	('default', '01a2979f-71a6-7de4-9085-9c1d80a14dac', '\x0b7dbdf8778ff102a1db1cda02a4e8da050c9fb1fa52aaef770112494167739331259162897c695f', false),
	('default', '01a2979f-71a6-7de4-9085-9c1d80a14dac', '\x0b7dbdf8778ff1026622fa90365ef195c8287f70f74ca6f43fb82fc788176dad56ef7a1b4264d368', false),
	('default', '01a2979f-71a6-7de4-9085-9c1d80a14dac', '\x0b7dbdf8778ff10253f128e711e76673d19cfab681a33c483e7aef3630f5f9cf56372bc05a4855bb', false),
	('default', '01a2979f-71a6-7de4-9085-9c1d80a14dac', '\x0b7dbdf8778ff102a4cced97f3369d9e48e4e061f524fb89d8972ab1b2967b851f65d21e8165e3f0', false),
	('default', '01a2979f-71a6-7de4-9085-9c1d80a14dac', '\x0b7dbdf8778ff1027a3662ab73098c70ad7a69a5055568d5af1833fa4c1df628cebefb56ba0f3f28', true),
	('default', '01a2979f-771d-7eb0-ac54-3731db2c62b7', '\x0b7dbdf8778ff1025bd8916364e7c8fa3d651b59b31e693e75b40d26e51b96aa50abf17f5bf49b92', false),
	('default', '01a2979f-771d-7eb0-ac54-3731db2c62b7', '\x0b7dbdf8778ff10289c22c8ceee5319cd114fabb8502ec2ae4b3d731ad57a8294a19f8784130e6d2', false),
	('default', '01a2979f-771d-7eb0-ac54-3731db2c62b7', '\x0b7dbdf8778ff10226bca90d0e1d4b09eacdebee31dee641fad15fd8dc5fbe51157d2183a5a9e9d3', false),
	('default', '01a2979f-771d-7eb0-ac54-3731db2c62b7', '\x0b7dbdf8778ff102ab9503424bd0bf28f26a05e8da47ebaad09beecabe78c1a38bcea9a856f89a3a', false),
	('default', '01a2979f-771d-7eb0-ac54-3731db2c62b7', '\x0b7dbdf8778ff102efd03f1639a4a54391909f6039ff7008bb4aba30beb00c7f2b3dac1b37b73470', false),
	('default', '01a2979f-771d-7eb0-ac54-3731db2c62b7', '\x0b7dbdf8778ff102531f57bccf583633dc438ba559e671e93e7cde9f055fae3fa510967de130670c', false),
	('default', '01a2979f-771d-7eb0-ac54-3731db2c62b7', '\x0b7dbdf8778ff1023af053323ad8a275895ab47d97c8502c33eedb09c356ac9cc2851e93ed28ab33', false),
	('default', '01a2979f-771d-7eb0-ac54-3731db2c62b7', '\x0b7dbdf8778ff102c04739c44ca4fe9b303d6fd6dcd7e929145c54adfed912b36415b6f81dca89c5', false),
	('default', '01a2979f-771d-7eb0-ac54-3731db2c62b7', '\x0b7dbdf8778ff10221618afdbb8906630704741274f9593ed1d1b8a39645ac56d3d2aac36468c382', false),
	('default', '01a2979f-771d-7eb0-ac54-3731db2c62b7', '\x0b7dbdf8778ff1025a14482887c5a7454d0c20681e6b83813eef9afcc32dbda1cdac8ead53d14464', true);
INSERT INTO lk_mfa_challenges VALUES
	('default', '\x8a16a29daeffbc762a3e757e6214741ca58d45e00f3028ba5ecb1398354dd803ac01ef9963eee85d', '01a2979f-61e4-731c-95d5-42b928bb82f4', '{"TenantID":"default","UserID":"01a2979f-61e4-731c-95d5-42b928bb82f4","CredentialVersion":1,"AMR":["pwd"],"Device":{"Remember":false,"Token":""},"BothFactors":false}', 5, '2021-03-04 05:17:07+00'),
	('default', '\x8a16a29daeffbc76382ce25d70b50160d8656f93add3d093420a1e97784fa54686e1143c6d3613ba', '01a2979f-61e4-731c-95d5-42b928bb82f4', '{"TenantID":"default","UserID":"01a2979f-61e4-731c-95d5-42b928bb82f4","CredentialVersion":1,"AMR":["pwd"],"Device":{"Remember":false,"Token":""},"BothFactors":false}', 5, '2021-03-04 05:17:07+00'),
	('default', '\x8a16a29daeffbc7664a2fd46346804d3a0fc0c92e02b93c3480a1129aca422072b3686dfd16e3f2b', '01a2979f-771d-7eb0-ac54-3731db2c62b7', '{"TenantID":"default","UserID":"01a2979f-771d-7eb0-ac54-3731db2c62b7","CredentialVersion":1,"AMR":["pwd"],"Device":{"Remember":false,"Token":""},"BothFactors":false}', 5, '2021-03-04 05:17:07+00'),
	('default', '\x8a16a29daeffbc769dec17b891b145c3f16cf9888a3e0786fcb224a2747ccf1974216f4d767157b0', '01a2979f-771d-7eb0-ac54-3731db2c62b7', '{"TenantID":"default","UserID":"01a2979f-771d-7eb0-ac54-3731db2c62b7","CredentialVersion":1,"AMR":["pwd"],"Device":{"Remember":false,"Token":""},"BothFactors":false}', 5, '2021-03-04 05:17:07+00'),
	('default', '\x8a16a29daeffbc76bd0ecd9cb02a0a227e36fa53ff1dcb08ef287b77a103395eedecce628dfaecae', '01a2979f-771d-7eb0-ac54-3731db2c62b7', '{"TenantID":"default","UserID":"01a2979f-771d-7eb0-ac54-3731db2c62b7","CredentialVersion":1,"AMR":["pwd"],"Device":{"Remember":false,"Token":""},"BothFactors":false}', 5, '2021-03-04 05:17:07+00'),
	('default', '\x8a16a29daeffbc768aebbaf17ef5bab947a1357ab4c7a7b3ddd8ad23fb8663a56c6941fec054a6a6', '01a2979f-771d-7eb0-ac54-3731db2c62b7', '{"TenantID":"default","UserID":"01a2979f-771d-7eb0-ac54-3731db2c62b7","CredentialVersion":1,"AMR":["pwd"],"Device":{"Remember":false,"Token":""},"BothFactors":false}', 5, '2021-03-04 05:17:07+00');
INSERT INTO lk_mfa_factors VALUES
	('default', '01a2979f-63d5-7567-b0b5-77f608a380df', '\xdc6836ed9cec29e2c618954ea2bca3ebda2096e1496e97a509e6a3eae7da92456e56a115b57b44e22abd0e01ac78b92c1d1be76788778b472388f3843992cc08ab08eec6', 53827824, NULL, NULL),
	('default', 'legacy-1', '\xdc6836ed9cec29e2a945b87727dffdf86c57f2fb4e706a039f810b52f799646711a1d8256ed458b1404ef560c92443763dcab46d5fc333efcffced977cf6a4eef78ffa66', 53827824, NULL, NULL),
	('default', '01a2979f-61e4-731c-95d5-42b928bb82f4', '\xdc6836ed9cec29e2d87caceaa21c7b7f689df9bc10fb107734940063a6a2cb0d4a97bc57932b489d19c83ce3d5eeb114ac70a1ed36844e84980301f84b80e8b07de7b10b', 53827824, NULL, NULL),
	('default', '01a2979f-69e6-7c37-89d3-590bb7f3d75c', NULL, 0, '\xdc6836ed9cec29e2e74b28eee350e7311ebb643210a5c05ea53a253654742ecd574366174af58e8be5f2876d8ecd27471d08a670731f26a44267a166d754340474995721', '2021-03-04 05:42:07+00'),
	('default', '01a2979f-71a6-7de4-9085-9c1d80a14dac', '\xdc6836ed9cec29e2c6af1ffb02afeea444ab62deb059097589a29d54f50621ed3bb83a6897fd8e8b36285f06f3dc96e5d7a13e32828d564f71e1296b01bfd728ff575bac', 53827824, NULL, NULL),
	('default', '01a2979f-771d-7eb0-ac54-3731db2c62b7', '\xdc6836ed9cec29e261237ee4c11f0cbc5ca549eab90bfb60bc0791978ac825bd3d3ac9d5cbdf82760a8e03f19a9868adf8b74a7baffca335d60e1edbae37d2899e26adca', 53827824, NULL, NULL);
INSERT INTO lk_migrations_access_key VALUES
	(1, 0, true, '2026-12-21 08:02:07.81399'),
	(2, 1, true, '2026-12-21 08:02:08.960734');
INSERT INTO lk_migrations_account VALUES
	(1, 0, true, '2026-12-21 08:02:07.775103'),
	(2, 1, true, '2026-12-21 08:02:08.786136');
INSERT INTO lk_migrations_audit VALUES
	(1, 0, true, '2026-12-21 08:02:07.765595'),
	(2, 1, true, '2026-12-21 08:02:08.727352');
INSERT INTO lk_migrations_auth VALUES
	(1, 0, true, '2026-12-21 08:02:07.747728'),
	(2, 1, true, '2026-12-21 08:02:08.059934');
INSERT INTO lk_migrations_events VALUES
	(1, 0, true, '2026-12-21 08:02:07.671433'),
	(2, 1, true, '2026-12-21 08:02:07.839804');
INSERT INTO lk_migrations_jobs VALUES
	(1, 0, true, '2026-12-21 08:02:07.758982'),
	(2, 1, true, '2026-12-21 08:02:08.126833');
INSERT INTO lk_migrations_keyring VALUES
	(1, 0, true, '2026-12-21 08:02:07.699177'),
	(2, 1, true, '2026-12-21 08:02:07.861021');
INSERT INTO lk_migrations_mfa VALUES
	(1, 0, true, '2026-12-21 08:02:07.785128'),
	(2, 1, true, '2026-12-21 08:02:08.84216');
INSERT INTO lk_migrations_oauth VALUES
	(1, 0, true, '2026-12-21 08:02:07.795229'),
	(2, 1, true, '2026-12-21 08:02:08.913569');
INSERT INTO lk_migrations_passkey VALUES
	(1, 0, true, '2026-12-21 08:02:07.82909'),
	(2, 1, true, '2026-12-21 08:02:08.978285');
INSERT INTO lk_migrations_rbac VALUES
	(1, 0, true, '2026-12-21 08:02:07.722116'),
	(2, 1, true, '2026-12-21 08:02:07.918831');
INSERT INTO lk_migrations_tenant VALUES
	(1, 0, true, '2026-12-21 08:02:07.71366'),
	(2, 1, true, '2026-12-21 08:02:07.886824');
INSERT INTO lk_migrations_user VALUES
	(1, 0, true, '2026-12-21 08:02:07.733796'),
	(2, 1, true, '2026-12-21 08:02:07.962791');
INSERT INTO lk_oauth_identities VALUES
	('default', 'corp', 'id-of-pia', '01a2979f-6aa2-7291-9c68-ec8bb65c7adf', '2021-03-04 05:12:07+00'),
	('default', 'forum', 'id-of-quinn', '01a2979f-6af7-78c4-8e33-30dc40038a1c', '2021-03-04 05:12:07+00');
INSERT INTO lk_oauth_tickets VALUES
	('default', '\xf705dcbb77d3d6f09293c57b27a8936735b97d0ccd9a443283b892a7bcf41c464c61b093eeeb7dc2', NULL, '2021-03-04 05:22:07+00'),
	('default', '\xf705dcbb77d3d6f0e28dd1720fedd63734b2017e098d514daa0503ea64af276dfeae5656969e3107', NULL, '2021-03-04 05:17:07+00'),
	('default', '\xf705dcbb77d3d6f0946d8d914e4bb60731408f4fcfede0db1672359886f350cec78e2bbfe836153e', NULL, '2021-03-04 05:22:07+00'),
	('default', '\xf705dcbb77d3d6f0136d4b6414451f8c460077eb3613a57f1cae45e515901bd84ad57d3f05ccd957', NULL, '2021-03-04 05:17:07+00'),
	('default', '\xf705dcbb77d3d6f00a90962376e90e399ddf7cd06bcd3d5e2a30649c5ddfcb18b547a3c56117754c', '\xf705dcbb77d3d6f078a5984574f5e2f516e2667c7a2ef0f0692c2cb7f0c8c1d5a0aa29d3655065fdc1a01206037e9fcb44044ddcba1ac3d28d15d799eb901e8fe030ad8f52d3841ef38b73485532e8f71a21908def18d3eee0ba077f6618a41598f281b86f1138cbba0f463233129ced7c1ec4528ce043bebf72e688f45f7a1319cf52d0a5a5637665661727d4f7adeafe3f8741cb7abc2399cadec308367413fe2774ae21ec5f968f7d4a924e1a2f47ab621af038c45c6d26769979e906608126c67f42d855c2a1b9286b3a39741be0377a9c576eb28d6ed13fe81cb6155e8afac08880e3b72fac24ae984db6262b4b590e8f5170f449427e7f0cbd8792574d6f9d1cf3677f49', '2021-03-04 05:22:07+00'),
	('default', '\xf705dcbb77d3d6f09a5f459aa4bc63dd2e2310f4240faf6a2e3413fb6b915fcf07132549d455c609', NULL, '2021-03-04 05:22:07+00'),
	('default', '\xf705dcbb77d3d6f0e414892b03a6710a58f73295b8b2915150bf86f501628113cc5de0b49f1fd1d9', '\xf705dcbb77d3d6f0352d490f29d00a1a4ab70a37a426b5140d4c23fb53832097e37cd7df30b3e6ffeef1d584beb686b9edf1a09882efba8a3e9c88b10e74a4ef1fb9d6173dc9571fa9ec08dbf703b6e7ec862bc6ed234a4db4364db8f24cd7ede5e5be3be9d0918081feb4be384501de2efbcab89d0b3e1ac8c4c3388fd67f45ad22ea9c8647de5dc1ae1361ecfe34087248d21b533f3309ea3cccfcdfb9e6cd911e9bf4266e1d18a75fc4b1e76bcd79d096bdb14edf298a4ebb7784cd31ff600dc29586bce3e80104f52be63cd4a94d8cb88d35b436944521c4b3baeb808cb0c68b26d1496bded9db5e2dd034b5666898d40e90d19624', '2021-03-04 05:17:07+00'),
	('default', '\xf705dcbb77d3d6f01a390735153278014fe3dd859add11f9d26b6da8b3bf7f2cc01503f13f62dca8', '\xf705dcbb77d3d6f0ba9bbf0ae60cc22c192a0afe2c05e4d1bd40370af8167b700fe8de23ecb2aaa450684454a78a4c67f4f27063d1c73465fe084130b29e0c0e5861bd75227f21dfab9ace3e8981eadf80025e1508c38c17da74fdfa8b25a0c2809ac31cee3ca24a1cf9d733496af78c76bd30d8c624f25e2b4bba5de7f7030f68f675145efa68fda76fdeec08cc93d7f79f204b6df19f4074a751a55a14091b32c8044cc8006ffade1254b16fdf49198d61b4eb1c160b18de25afd7c9d66637f730f04ebbfd384ee5f56196f21ec037cf071efacbb205ecd85f709bd88ac1d81bb0b2b980ab1848031cea040e5d4de56285ad3d063307f620839570ec60de6b818c2b12458bec176adbead0428b9bbcdf487bf674a02d2f1f45bec14f5226bd7cb234501a5f1510', '2021-03-04 05:22:07+00'),
	('default', '\xf705dcbb77d3d6f086dfa387c2e95f938aeace73fff1d32d33f62fd647b20ac42e5ddd7783b07e27', '\xf705dcbb77d3d6f06ce256ea70fb8339245bd13e36e6fbe6cbd225ab94acf8154a4ea69c4573f161e19ac921006c988defefffced1a1c034e894261d252c23883ec42b23ef21e2d87e4d49c07c17a4ca0b4f07ef2c6d22671f5ee7ac266e4ef72023fd1269de37c95d66697f37eb3536849c263e7e7fadeaf14b31d37051d2c1623f73e35c7b0f997b4ee8bbe1c026e463fb43384e9113d6b6604bc3cf6b477a64f49ebb49c386775a2e06676461db8b1cb9ea70f0a71cfda4989d30786e52c0f1a86303e9b26af92048dd3264905a1ae682096f1f82cf160494322a4bfea2b4d4b397db2f8d0584983c7ff7a5e3ac10eaeeb7ba76b7da926327292b135a70b3d0ac07165047001c58a921b6121af215e30eb5b808745262b53307432ba9c419a7f052f6304022a0ec', '2021-03-04 05:22:07+00'),
	('default', '\xf705dcbb77d3d6f05d533177b62977a084f7c0941aa2f21905f53930c22ef1ab5da5de77bbff936e', '\xf705dcbb77d3d6f0eb0c4ed038c9b845403b06383019f102d08b15bd037c22df00c27fc53a53b6c63416c84f2a7acee3bfd08d6f5eef270c57cf4776524afaf7c3add2298645c8124c00827f619357af79d9739bb1cd2517bbc3ee2ff228ca16674860b793ec429855b0a998b88bdd5e1c7ff797d6f5dcfd70535eef190dfa61d6c288b8b3fcbb51611a36ae05f53b09fcc945b5f03a44bb1beb860c4ffebff0b87c3003328a86e7e01594c2867700fdb9526227182fb91cb2b41447551cc935a60e60ff7363427b0ea078532bc3179cc89ee1c91bb0c0f1b2e2c677de1ed29a824c4bf2c1601424eaaa51d1b9eb4822affdd24e6118d307d26a8ed292b8c8855ec6ebdfae8cc027381cfbd5f962e7e082e28da33e522e3cee120c05398b8702a933a2d884931bbb7c', '2021-03-04 05:22:07+00'),
	('default', '\xf705dcbb77d3d6f0af625ca82c7d411fafbacc5a9cb62aacad33d90db6f167e2925e8a822d1d3868', '\xf705dcbb77d3d6f047af493a3d008e4f3fe3a22ed2627d86b75890825903411ba2dac36e6ae70d206cd0c5980dd29f1da2514eaf770014247b93b5d20672fde806a451a1ddf5dbc1f29c20d631a8b7b502a54b57e9ce399fc12a47330e9f68c4402f8893969a4ef9b22b8bed2342b8ae3131a9ca503aaedbe180afcede7e598ffe995e61bf12ad2a372aa680b0ee9838bdbd3f5bd2edc2834a40e29dd70667d21133dd879cc12dd82f57c79d7c000ece8359ca7087ea3d10fda767b76d851a930acb26c8a4e270a61100da72d3838728bf871b0236ba94a0996599e8be2cbc069eb4c6c94ae67121d0505a95d5e4881ce3dd510c60b68e093ce0c718cafb45092479b9d5ff00c86bf6e3403ef310276094cfcdaa5450c9c553d6e6f8a3d28a27073782266e14eec4d6', '2021-03-04 05:22:07+00');
INSERT INTO lk_passkey_challenges VALUES
	('default', 'k_GOcp6ZLTg2D2AuNJieh34AXdRF48dLoDP7nMJfApc', '01a2979f-6896-7d6c-83d1-9e646a59a112', '{"challenge":"k_GOcp6ZLTg2D2AuNJieh34AXdRF48dLoDP7nMJfApc","rpId":"id.example.com","user_id":"N1I1VzJOTlZRSE40UUxHVlRMVjVZSk9SM1I=","expires":"0001-01-01T00:00:00Z","userVerification":"preferred","credParams":[{"type":"public-key","alg":-7},{"type":"public-key","alg":-35},{"type":"public-key","alg":-36},{"type":"public-key","alg":-257},{"type":"public-key","alg":-258},{"type":"public-key","alg":-259},{"type":"public-key","alg":-37},{"type":"public-key","alg":-38},{"type":"public-key","alg":-39},{"type":"public-key","alg":-8}]}', true, '2021-03-04 05:17:07+00'),
	('default', 'PMA0UAFDrP29bdbCugMv43WMGItYcx770CEbclE3uh1kZWZhdWx0', '', '{"challenge":"PMA0UAFDrP29bdbCugMv43WMGItYcx770CEbclE3uh1kZWZhdWx0","rpId":"id.example.com","expires":"0001-01-01T00:00:00Z","userVerification":"preferred"}', false, '2021-03-04 05:17:07+00');
INSERT INTO lk_passkeys VALUES
	('default', '01a2979f-61e4-731c-95d5-42b928bb82f4', '01a2979f-68ed-7926-9c22-c90e93b7bd09', 'Passkey', '\x564e573244574d5750365952594b5447425a43434d4a54464352', '\x37523557324e4e5651484e34514c4756544c5635594a4f523352', '\xa4010103272006215820ef49d9c2bb089dcbba58057254a80187c94038f839a9c4e7df316dc592503eb2', 0, '["internal"]', true, true, true, NULL, '2021-03-04 05:12:07+00');
INSERT INTO lk_roles VALUES
	('default', 'admin', 'Administrator', 'May do everything', '["*"]', true, false, false, 0),
	('default', 'user', 'User', 'Given to new users', '[]', false, true, false, 0),
	('default', 'nurse', 'Nurse', '', '["chart.read","chart.write"]', false, false, false, 2),
	('acme', 'admin', 'Administrator', 'May do everything', '["*"]', true, false, false, 0),
	('acme', 'user', 'User', 'Given to new users', '[]', false, true, false, 0),
	('closed', 'admin', 'Administrator', 'May do everything', '["*"]', true, false, false, 0),
	('closed', 'user', 'User', 'Given to new users', '[]', false, true, false, 0);
INSERT INTO lk_sessions VALUES
	('default', '01a2979f-5142-7eda-be76-318d1ff79fe0', '01a2979f-4ebc-71c6-aafd-4190922059a1', 'RKKCODQT4GGUPILSXFKQ2YVFKZ', 0, '', false, '["pwd"]', '127.0.0.1', 'Go-http-client/1.1', '', '', '', false, '[]', NULL, '2021-03-04 05:06:07+00', '2021-03-04 05:06:07+00', NULL, '2021-03-11 05:06:07+00', NULL, ''),
	('default', '01a2979f-5ea4-7848-926b-0474d6c89926', '01a2979f-4ebc-71c6-aafd-4190922059a1', 'UIPX77CKDWUZ7BYJTMQK4E3ACL', 0, '', false, '["pwd"]', '127.0.0.1', 'Go-http-client/1.1', '', '', '', false, '[]', NULL, '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00', NULL, '2021-03-11 05:12:07+00', NULL, ''),
	('acme', '01a2979f-6135-7a41-88bc-c506db72aa09', '01a2979f-5f70-7ba4-aadf-4dab22516fb5', 'XQXNUECK4RBHHY5X34EILHZFUQ', 0, '', false, '["pwd"]', '127.0.0.1', 'Go-http-client/1.1', '', '', '', false, '[]', NULL, '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00', NULL, '2021-03-11 05:12:07+00', NULL, ''),
	('default', '01a2979f-6408-77a0-a7b8-70a4865adebd', '01a2979f-63d5-7567-b0b5-77f608a380df', 'BLFZDA23S5LMN3CSX5FVBCSJFG', 0, '', false, '["pwd"]', '127.0.0.1', 'Go-http-client/1.1', '', '', '', false, '[]', NULL, '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00', NULL, '2021-03-11 05:12:07+00', NULL, ''),
	('default', '01a2979f-6575-7427-8a6b-16d629a9a45f', '01a2979f-63d5-7567-b0b5-77f608a380df', 'YEDEA4K2VTP7JBB5SSDAWKZB7E', 0, '', false, '["pwd","otp","mfa"]', '127.0.0.1', 'Go-http-client/1.1', '', '', '', false, '[]', NULL, '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00', NULL, '2021-03-11 05:12:07+00', NULL, ''),
	('default', '01a2979f-6635-7848-9aa4-a45e92a4992f', 'legacy-1', '6BB7CKCZ2ZVXHUDNVON4SRTMKX', 0, '', false, '["pwd"]', '127.0.0.1', 'Go-http-client/1.1', '', '', '', false, '[]', NULL, '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00', NULL, '2021-03-11 05:12:07+00', NULL, ''),
	('default', '01a2979f-67af-7670-b3a4-0b02cc587a42', 'legacy-1', 'B37B5FN7SIY6EYYBPIPATM26VK', 0, '', false, '["pwd","otp","mfa"]', '127.0.0.1', 'Go-http-client/1.1', '', '', '', false, '[]', NULL, '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00', NULL, '2021-03-11 05:12:07+00', NULL, ''),
	('default', '01a2979f-680e-74d0-88fa-70034c03c6ff', '01a2979f-61e4-731c-95d5-42b928bb82f4', 'RFMG6NLG5ENS75RUS46ASDXLIR', 0, '', false, '["pwd"]', '127.0.0.1', 'Go-http-client/1.1', '', '', '', false, '[]', NULL, '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00', NULL, '2021-03-11 05:12:07+00', NULL, ''),
	('default', '01a2979f-6896-7d6c-83d1-9e646a59a112', '01a2979f-61e4-731c-95d5-42b928bb82f4', 'U3NVPCQSL7MGL57VV7XGBHJ6WC', 0, '', false, '["pwd","otp","mfa"]', '127.0.0.1', 'Go-http-client/1.1', '', '', '', false, '[]', NULL, '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00', NULL, '2021-03-11 05:12:07+00', NULL, ''),
	('default', '01a2979f-68b1-7282-894d-4c36cb526141', '01a2979f-61e4-731c-95d5-42b928bb82f4', 'CHNSVFTKPBH6FINZAV55KUO4XV', 0, '', false, '["key"]', '127.0.0.1', 'Go-http-client/1.1', '', '', '01a2979f-68a9-701b-ac06-a5ed91330dd8', true, '["chart.read"]', NULL, '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00', NULL, '2021-03-11 05:12:07+00', NULL, ''),
	('default', '01a2979f-6a5b-7ed2-80e6-c86e59ef0e6d', '01a2979f-69e6-7c37-89d3-590bb7f3d75c', '4DVWFDWMFAJZQJYW2O5BUBDQZ2', 0, '', false, '["pwd"]', '127.0.0.1', 'Go-http-client/1.1', '', '', '', false, '[]', NULL, '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00', NULL, '2021-03-11 05:12:07+00', NULL, ''),
	('default', '01a2979f-6ac6-72e5-8723-24cfcde87ec6', '01a2979f-6aa2-7291-9c68-ec8bb65c7adf', 'NRZHRTIV7QL2GINQCP2UPRYGUF', 0, '', false, '["oauth"]', '127.0.0.1', 'Go-http-client/1.1', '', '', '', false, '[]', NULL, '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00', NULL, '2021-03-11 05:12:07+00', NULL, ''),
	('default', '01a2979f-6b04-7e47-b8c6-1aa0be21be0d', '01a2979f-6af7-78c4-8e33-30dc40038a1c', 'EDLSIZ6UWHHOOLBBLDK4TKIKDZ', 0, '', false, '["oauth"]', '127.0.0.1', 'Go-http-client/1.1', '', '', '', false, '[]', NULL, '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00', NULL, '2021-03-11 05:12:07+00', NULL, ''),
	('default', '01a2979f-6c37-7e8d-9ccb-242e679adfb9', '01a2979f-6b9e-7a75-a9d7-4cece99e4cd3', 'Z2TN5AWQKEQJCOTE5GE5C45QPN', 0, '', true, '["pwd"]', '127.0.0.1', 'Go-http-client/1.1', '{"model":"Phone"}', 'push-1', '', false, '[]', NULL, '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00', NULL, '2021-04-03 05:12:07+00', NULL, ''),
	('default', '01a2979f-6d26-7e08-a9b4-8cd0773124ee', '01a2979f-6b9e-7a75-a9d7-4cece99e4cd3', '2YK3MC5PQZUENDIGKTHDULDWZT', 1, '0fwestynpog', false, '["pwd"]', '127.0.0.1', 'Go-http-client/1.1', '', '', '', false, '[]', NULL, '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00', '2021-03-11 05:12:07+00', NULL, ''),
	('default', '01a2979f-6da3-7889-93ef-0bd796c53d78', '01a2979f-6b9e-7a75-a9d7-4cece99e4cd3', '6F4YMRGMKAPCOLT6B4TBVY3DGL', 0, '', false, '["pwd"]', '127.0.0.1', 'Go-http-client/1.1', '', '', '', false, '[]', NULL, '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00', NULL, '2021-03-11 05:12:07+00', '2021-03-04 05:12:07+00', 'logout'),
	('default', '01a2979f-6f86-7f24-a67a-05f92f3bf07a', '01a2979f-6f52-74d0-9f3b-cebe1de904e8', '3P666ELMMXGCK7B3BCMCGKBEAP', 0, '', false, '["pwd"]', '127.0.0.1', 'Go-http-client/1.1', '', '', '', false, '[]', NULL, '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00', NULL, '2021-03-11 05:12:07+00', NULL, ''),
	('default', '01a2979f-7263-74ab-8bc6-68b83c280c36', '01a2979f-71a6-7de4-9085-9c1d80a14dac', '4INKK2JE4SXXLQN5P2DCGPHN32', 0, '', false, '["pwd"]', '127.0.0.1', 'Go-http-client/1.1', '', '', '', false, '[]', NULL, '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00', NULL, '2021-03-11 05:12:07+00', NULL, ''),
	('default', '01a2979f-730a-7d5b-9742-3432b1533c4e', '01a2979f-71a6-7de4-9085-9c1d80a14dac', 'VHNG7FBCFHCGN3HRROC2QQKNTR', 0, '', false, '["pwd","otp","mfa"]', '127.0.0.1', 'Go-http-client/1.1', '', '', '', false, '[]', NULL, '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00', NULL, '2021-03-11 05:12:07+00', NULL, ''),
	('default', '01a2979f-775b-77d0-bcc2-042c764802b2', '01a2979f-771d-7eb0-ac54-3731db2c62b7', '6I66WHSVCXOYUVAI3JLAUHHFL3', 0, '', false, '["pwd"]', '127.0.0.1', 'Go-http-client/1.1', '', '', '', false, '[]', NULL, '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00', NULL, '2021-03-11 05:12:07+00', NULL, ''),
	('default', '01a2979f-77e0-723f-b23c-8314e5d77cc9', '01a2979f-771d-7eb0-ac54-3731db2c62b7', 'TBKPUHHHWEPWPBGTOHONG22ZF3', 0, '', false, '["pwd","otp","mfa"]', '127.0.0.1', 'Go-http-client/1.1', '', '', '', false, '[]', NULL, '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00', NULL, '2021-03-11 05:12:07+00', NULL, ''),
	('default', '01a2979f-7bfe-7325-9cfb-b8dc661858ba', '01a2979f-76fa-7ad5-b44f-9ade7547537c', 'X6PVWAGVBPZSV7YBEFHRNU3FAE', 0, '', false, '["pwd"]', '127.0.0.1', 'Go-http-client/1.1', '', '', '', false, '[]', NULL, '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00', NULL, '2021-03-11 05:12:07+00', NULL, ''),
	('default', '01a2979f-81b1-7a35-9afc-d3c872359096', '01a2979f-76fa-7ad5-b44f-9ade7547537c', 'H44O6R7Q7IVMTPWLFJQIWQTDSZ', 0, '', false, '["pwd"]', '127.0.0.1', 'Go-http-client/1.1', '', '', '', false, '[]', NULL, '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00', NULL, '2021-03-11 05:12:07+00', NULL, ''),
	('default', '01a2979f-85b2-702b-b3fb-13f6b0860877', '01a2979f-76fa-7ad5-b44f-9ade7547537c', 'V4KUXSZOWLH4URI4GWGZXKTGCJ', 0, '', false, '["pwd"]', '127.0.0.1', 'Go-http-client/1.1', '', '', '', false, '[]', NULL, '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00', NULL, '2021-03-11 05:12:07+00', NULL, ''),
	('default', '01a2979f-8af0-7823-8a4c-e937ae4451e3', '01a2979f-76fa-7ad5-b44f-9ade7547537c', 'IBDYBE6JNDWPE5XTTQPP4FZGOG', 0, '', false, '["pwd"]', '127.0.0.1', 'Go-http-client/1.1', '', '', '', false, '[]', NULL, '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00', NULL, '2021-03-11 05:12:07+00', NULL, '');
INSERT INTO lk_signing_keys VALUES
	('01a2979f-4eed-7843-8cda-d7a275fd0598', 'RS256', '\x706c4cac25cc2553474ffd8a5ded851aa991e1f3c8da186eb48435808ad577f5a46213d709aa832d593e8909d8d379cab27d26d4187c2de3b8432cfa45371048284960277b96552176a110bac41a1167ae91f615199ac75341d761707ff4f072e3dca6cc07e9621b69a9f016becee9a8aa3f215811c13c203c433bdfcb0c48171188d20df17ba44f801072028cce3fd1ab4e28b776d19845f5c00899d5b0e83687542a1969448d3c9ff77c431453b6af2d75b3127474056239698f230694cb6d7739682671289fe9a6e948ec45e4961f98579c1a072c16f14f4ced174fe0683b2f8c119851970cc12043ab1c336f15f0f0728acbe606778f4afbb2bc9d91e48e2686911ca881567ed8ca455e6f62f86b16f7868a44479ec2209f9d2e197de29d0a0c878a8bce220b2dca19551d7710c3a3f22ed79b939b3aa6a848bd767e2e6e69aac7ed99533040856fe4c7ad1836477c8a877fd537ba6ff802e2b0548aea7affd9a3b1f4d946d1b56b7bc05ab8a52ab6c9e3536aace24d7c842a0e03f1fe9b6a017d2bdd5d13f3cca4fe82b2d6ce3dc0c5fd8f2062d1f7f955363296110384d092021c3cc5c0338379db2b9658f043f9ba13b1332c80d608dad98d873185d874099d101aa4f5a766cd10aaa4afefc78dd6ddcc94b35316470dd8aba3d2ffda6cb28cfa13909daa2855a4ec6bc897aca547a309bbbb46e774ea34a2c4eb925fd2ac59ad46cd2d864f10bd5409cab64106e6723189e2cfd8e7e6184fa785c0055885138a3749e9d47a5719aaa3347810909a4900259427518ba5d892974822a87f6e375d964b8a9db09887f2fa51ded2e893941271a10ff79d28c9db742f3716ec9f056ef5ec75dd9f4f8e4d9b64a81df55572ace3667ea394b5df42ab80b65efc6fc1a8bcb548734ac81f9d0fae3c903d80dd537c235d79db1b09c44ff845c57670e1e34b3c18843d5e613d4e1acb622ada6439904636c626069a63d3d596df573679cbe3517414e9879ae8740a6da9b372c0c743a7d799bce119abe5916fb8c8f89f7ab9f148b5e4e6222d431520e7a04be5c57820eed25fccc309eff110811bad27f723853e98335ec28073b4b60606bae7f0e0ed0f3b69138792b5d5bd99aa3aa42fc3054ce8f8b373b22f9498411a08732c8365c3e3c3d7c14d23a321a8de3012970dedc057d17dded615145b1a85aa0095242354bc6737e0fb60e3c2991630fafb5f09590ca05844347b71567bb1821b6baa72b013d06d218561e53f7ffb81f056ede845f80a14e1358beb9e65c20aa97cd436c279e9907b1979f96b64842044b27add8877afff29c562290e2080503fb27640551b258ce8b2d41c236a62ab8862156450f1ec9f5babe48114b5b4f2a79cb4c58b7c4ff7f275a094c27f5a3bed12b678fbb274020ca08b1c87b82c00833312c2161d7dd10329caea8a35d33987e53b149dac6fc342aec8d9ace6c16f52949881d402cec5dd98287777cc755bd783e6466c9af9245d5c0d7da6b6326b1e9dd03c490338ef18e0e2102febba3d3689a2d3a659de8fbfd1488e8e04d00703d5bf6b99f00ebfc59b4dca3eadaa85a389a3fee65be3dc36c1bb10482c341bbe4f800408f5bc361f72eb31d4c44947cbab8cca88b98c692b26cf183e9326c97e7807e197b09f08fb570748d550d99e3aa70957b76aab6d320f76c6e1113e30e521433f9f64d7c90a94dddaea786d4acfa652e6f17a425ad56638a6d779ccf8584be4578a64d17facfb7e3a5bbc1c9e582c5669', '2021-03-04 05:06:07+00', '2021-03-04 05:06:07+00', 900000000000, 300000000000),
	('01a2979f-556b-71ef-99c2-118e87ea7fd8', 'RS256', '\x706c4cac25cc25537a3dcdd12210fa32bb097bea52f702b7abba23d5d365493f5e69caf023429c98c843375add5eeb37dc36e45b3afc823508b98de334dbc47532adb100be85b4c80df97985e6186374e8019935a5654400e6012ab8c4e76f8a592b8731c7759c1f347c5d3d4c724c35a24bba7cac4f6a6ce02962ca6c2aaa195546cdefc53af0748953b5fff5aae2e145b6236d700b8b2dd787dd92954a38938b13f7110544665abf96c45b3f4dc5106cb6e5cbc1ed0f0f3c753a90003bc2cd97ffde3c42706cb503a0c3601bc6506780dd4966c0f24ddfae36677785ca757f86049f8bb9a19ce3f89e34f994fd5145f0ea2ae485f617aa8209fa5fb86a194356582ea89e96933c6c54ba2e40c2c639c6ada484b1f88920cf3bd9d08659cd92953eb5063d0fce7579808b5b047f28ff10fcba81fc193d135d5c0db756923a70fdb4ffbb574677de9882eef9cbeb0801c5192fe05f8ee4f5c5b62e80df8f194877806c7d84e9d6a2d657518caa6a58a5fe18fb998e979286ef2345aebc3e6df2c06149957c516ed33ba3d9cc3a3db20677130c1f437453d979438d12faef9eea31399340fd6735ecae0cc848a6ab35f76dcd4b66d76ee0a5d790ab5915b94f36675a717d200a8a2e5662066d171a5f6d285059f91df0be3be0dc04b9cc35ac6e6227d4d25b71afce92d66e7073e0bc0a06f2c3947e574b75973cd2bfc49e15121ce837f4fe15af700e50fbe359034ea5894904a8b05b95992e615ad00d908ac5d321a8cc41ad1ccafa6b827b0f197719ade27a3401d24dcc3404882392a63f499a499c84c203d109ca4de565c1627ef0828cb91d47f7a00e76afb67b6c795728a70cdd50a74ad3cb51d35a32d495b7a61deb78913f038b3b9402616d251be866ad1c0dade6f61d269fb3d5492c40084969074c7528fc9cddba201e7997698c3072f24b80e4ed1ce73b20a4718c67a63a6feb100c3b6843ca455e10f4c1601022f0107bb3396e88cfe6ab6c5d25eddf719c5f82599ad8f8a0c513653ae9c08b0108ee28aef6ab367831c1073d0ab84c4f8a32d86d18e124767727dacc8de6c5ff3003f28b9409cbd4327196d3de205ba1896a6cc79a7648cbd3509d8154403cae9a43e3244602b344e6e705e1aefb1ccc34cf118e3741f6937dd364e11feb6ca139293cdca95ce3d97ab4cbb8f5b943dc82d6ab999a78f0365e2e8c9c97da79aa2aa148dd903cff2658ea2431fd729104b6cb060b6aa5911d6bb3280d42da13d13bfcf6a82aa5ae7f3f20e462b2c03b96b8ca09ff811c239d73c63bc984aa92ca67d6312cf36fef94ca46c429bb7e3b299e4e4b6afd9abb9b255725a36b75fffd012e38bd87f7e3d81afaab8986d490cd46f4bc95b29b823d18568844f9d1f00712df546247815c8a46e288f8ce56dc368fa437a091fe708c0e579c0aed8dc3cf1482a77a9fceeb8d6fc2aaef145ad8d8ac14daf00817a10b8642f6d685cbbdb3c350496681af62fbd0ad90ad1341eecaa90ae31571dbbce84c2323794624b72b5730f69a41db459f6107e9710e0a7e2973a5e48a3d7ef02ad7cbeee2ffe0ea7a287d5f2ff06ca994be597c2d2f8872426bd731c7360d5e5d45a529d0eb30ce2ce08a9295253525ff549e6e902a9072a79ea049d60485fd0ab25354a08819fc8cc7b5ed148119a56178b85cd11123a7107876c69556272133acbe7bc6d32560c9f906ea8d9b5b74c46efde869992c4cc06e85f50eddd35484fe71acfdd70e9cfee62cf3159af8', '2021-03-04 05:06:07+00', '2021-03-04 05:11:08+00', 900000000000, 300000000000);
INSERT INTO lk_tenants VALUES
	('default', 'Default', 'active', '2026-12-21 08:02:07.886824+00', '2026-12-21 08:02:07.886824+00'),
	('acme', 'ACME', 'active', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00'),
	('closed', 'CLOSED', 'disabled', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00');
INSERT INTO lk_user_roles VALUES
	('default', '01a2979f-4ebc-71c6-aafd-4190922059a1', 'admin', '2021-03-04 05:06:07+00', ''),
	('default', 'legacy-1', 'user', '2021-03-04 05:12:07+00', ''),
	('default', 'legacy-2', 'user', '2021-03-04 05:12:07+00', ''),
	('acme', '01a2979f-5f70-7ba4-aadf-4dab22516fb5', 'admin', '2021-03-04 05:12:07+00', ''),
	('closed', '01a2979f-60f1-77cb-8644-602f420399a7', 'admin', '2021-03-04 05:12:07+00', ''),
	('default', '01a2979f-617a-7245-ba47-b31507297ff9', 'user', '2021-03-04 05:12:07+00', ''),
	('default', '01a2979f-61e4-731c-95d5-42b928bb82f4', 'user', '2021-03-04 05:12:07+00', ''),
	('default', '01a2979f-61e4-731c-95d5-42b928bb82f4', 'nurse', '2021-03-04 05:12:07+00', '01a2979f-4ebc-71c6-aafd-4190922059a1'),
	('default', '01a2979f-63d5-7567-b0b5-77f608a380df', 'nurse', '2021-03-04 05:12:07+00', '01a2979f-4ebc-71c6-aafd-4190922059a1'),
	('default', '01a2979f-63d5-7567-b0b5-77f608a380df', 'user', '2021-03-04 05:12:07+00', '01a2979f-4ebc-71c6-aafd-4190922059a1'),
	('default', '01a2979f-69e6-7c37-89d3-590bb7f3d75c', 'user', '2021-03-04 05:12:07+00', '01a2979f-4ebc-71c6-aafd-4190922059a1'),
	('default', '01a2979f-6aa2-7291-9c68-ec8bb65c7adf', 'user', '2021-03-04 05:12:07+00', ''),
	('default', '01a2979f-6af7-78c4-8e33-30dc40038a1c', 'user', '2021-03-04 05:12:07+00', ''),
	('default', '01a2979f-6b9e-7a75-a9d7-4cece99e4cd3', 'user', '2021-03-04 05:12:07+00', '01a2979f-4ebc-71c6-aafd-4190922059a1'),
	('default', '01a2979f-6e9a-7a5c-8d2f-e7be297ad430', 'user', '2021-03-04 05:12:07+00', '01a2979f-4ebc-71c6-aafd-4190922059a1'),
	('default', '01a2979f-6f52-74d0-9f3b-cebe1de904e8', 'user', '2021-03-04 05:12:07+00', '01a2979f-4ebc-71c6-aafd-4190922059a1'),
	('default', '01a2979f-716a-7801-8118-41dc636b4661', 'user', '2021-03-04 05:12:07+00', '01a2979f-4ebc-71c6-aafd-4190922059a1'),
	('default', '01a2979f-71a6-7de4-9085-9c1d80a14dac', 'user', '2021-03-04 05:12:07+00', '01a2979f-4ebc-71c6-aafd-4190922059a1'),
	('default', '01a2979f-71d1-7af5-a5c1-576fa10f35cf', 'user', '2021-03-04 05:12:07+00', '01a2979f-4ebc-71c6-aafd-4190922059a1'),
	('default', '01a2979f-76fa-7ad5-b44f-9ade7547537c', 'admin', '2021-03-04 05:12:07+00', '01a2979f-4ebc-71c6-aafd-4190922059a1'),
	('default', '01a2979f-76fa-7ad5-b44f-9ade7547537c', 'user', '2021-03-04 05:12:07+00', '01a2979f-4ebc-71c6-aafd-4190922059a1'),
	('default', '01a2979f-771d-7eb0-ac54-3731db2c62b7', 'user', '2021-03-04 05:12:07+00', '01a2979f-4ebc-71c6-aafd-4190922059a1'),
	('default', '01a2979f-8cb9-7b21-8f56-3ee034d142ca', 'user', '2021-03-04 05:12:07+00', '01a2979f-4ebc-71c6-aafd-4190922059a1'),
	('default', '01a2979f-8d23-7584-9478-89a41ed3b130', 'user', '2021-03-04 05:12:07+00', '01a2979f-4ebc-71c6-aafd-4190922059a1'),
	('default', '01a2979f-8db1-7629-ae08-ea8cec2d3d9d', 'user', '2021-03-04 05:12:07+00', '01a2979f-4ebc-71c6-aafd-4190922059a1');
INSERT INTO lk_user_terms VALUES
	('default', 'admin@localhost', '01a2979f-4ebc-71c6-aafd-4190922059a1'),
	('default', 'administrator', '01a2979f-4ebc-71c6-aafd-4190922059a1'),
	('default', 'localhost', '01a2979f-4ebc-71c6-aafd-4190922059a1'),
	('default', 'system', '01a2979f-4ebc-71c6-aafd-4190922059a1'),
	('default', 'example.com', 'legacy-1'),
	('default', 'ines@example.com', 'legacy-1'),
	('default', 'example.com', 'legacy-2'),
	('default', 'ivan@example.com', 'legacy-2'),
	('acme', 'boss@example.com', '01a2979f-5f70-7ba4-aadf-4dab22516fb5'),
	('acme', 'example.com', '01a2979f-5f70-7ba4-aadf-4dab22516fb5'),
	('closed', 'boss@example.com', '01a2979f-60f1-77cb-8644-602f420399a7'),
	('closed', 'example.com', '01a2979f-60f1-77cb-8644-602f420399a7'),
	('default', 'example.com', '01a2979f-617a-7245-ba47-b31507297ff9'),
	('default', 'una@example.com', '01a2979f-617a-7245-ba47-b31507297ff9'),
	('default', 'åström', '01a2979f-617a-7245-ba47-b31507297ff9'),
	('default', '名', '01a2979f-617a-7245-ba47-b31507297ff9'),
	('default', 'example.com', '01a2979f-61e4-731c-95d5-42b928bb82f4'),
	('default', 'vera@example.com', '01a2979f-61e4-731c-95d5-42b928bb82f4'),
	('default', 'åström', '01a2979f-61e4-731c-95d5-42b928bb82f4'),
	('default', '名', '01a2979f-61e4-731c-95d5-42b928bb82f4'),
	('default', 'adam@example.com', '01a2979f-63d5-7567-b0b5-77f608a380df'),
	('default', 'example.com', '01a2979f-63d5-7567-b0b5-77f608a380df'),
	('default', 'example.com', '01a2979f-69e6-7c37-89d3-590bb7f3d75c'),
	('default', 'penny@example.com', '01a2979f-69e6-7c37-89d3-590bb7f3d75c'),
	('default', 'example.com', '01a2979f-6aa2-7291-9c68-ec8bb65c7adf'),
	('default', 'pia@example.com', '01a2979f-6aa2-7291-9c68-ec8bb65c7adf'),
	('default', 'example.com', '01a2979f-6af7-78c4-8e33-30dc40038a1c'),
	('default', 'quinn@example.com', '01a2979f-6af7-78c4-8e33-30dc40038a1c'),
	('default', 'example.com', '01a2979f-6b9e-7a75-a9d7-4cece99e4cd3'),
	('default', 'sam@example.com', '01a2979f-6b9e-7a75-a9d7-4cece99e4cd3'),
	('default', 'example.com', '01a2979f-6e9a-7a5c-8d2f-e7be297ad430'),
	('default', 'mia@example.com', '01a2979f-6e9a-7a5c-8d2f-e7be297ad430'),
	('default', 'carla@example.com', '01a2979f-6f52-74d0-9f3b-cebe1de904e8'),
	('default', 'example.com', '01a2979f-6f52-74d0-9f3b-cebe1de904e8'),
	('default', 'example.com', '01a2979f-716a-7801-8118-41dc636b4661'),
	('default', 'lars@example.com', '01a2979f-716a-7801-8118-41dc636b4661'),
	('default', 'cody@example.com', '01a2979f-71a6-7de4-9085-9c1d80a14dac'),
	('default', 'example.com', '01a2979f-71a6-7de4-9085-9c1d80a14dac'),
	('default', 'example.com', '01a2979f-71d1-7af5-a5c1-576fa10f35cf'),
	('default', 'sue@example.com', '01a2979f-71d1-7af5-a5c1-576fa10f35cf'),
	('default', 'bea@example.com', '01a2979f-76fa-7ad5-b44f-9ade7547537c'),
	('default', 'example.com', '01a2979f-76fa-7ad5-b44f-9ade7547537c'),
	('default', 'cleo@example.com', '01a2979f-771d-7eb0-ac54-3731db2c62b7'),
	('default', 'example.com', '01a2979f-771d-7eb0-ac54-3731db2c62b7'),
	('default', 'example.com', '01a2979f-8d23-7584-9478-89a41ed3b130'),
	('default', 'fay@example.com', '01a2979f-8d23-7584-9478-89a41ed3b130'),
	('default', 'example.com', '01a2979f-8db1-7629-ae08-ea8cec2d3d9d'),
	('default', 'rita@example.com', '01a2979f-8db1-7629-ae08-ea8cec2d3d9d'),
	('default', 'example.com', '01a2979f-8cb9-7b21-8f56-3ee034d142ca'),
	('default', 'quentin@example.com', '01a2979f-8cb9-7b21-8f56-3ee034d142ca');
INSERT INTO lk_users VALUES
	('default', '01a2979f-61e4-731c-95d5-42b928bb82f4', 'vera', 'vera', 'vera@example.com', 'vera@example.com', '2021-03-04 05:12:07+00', false, false, '$argon2id$v=19$m=19456,t=2,p=1$FOrO0dHdbrSi57BOhJPXDA$DZE3e5/VXUmh0HNkbVmEbx1QGBhuWijXpIb/JeBeaq4', 1, 'vera Åström 名', '', '', '', '', '', 'active', true, '[]', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00'),
	('default', 'legacy-2', '', NULL, 'ivan@example.com', 'ivan@example.com', '2021-03-04 05:12:07+00', false, false, '$imported$$2a$04$UAdmnPaQQsyUM/.wV9h7/uFVnPTytyF845rXzz97PaesIigtRQp1u', 1, '', '', '', '', '', '', 'active', false, '[]', NULL, '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00'),
	('default', '01a2979f-4ebc-71c6-aafd-4190922059a1', 'admin', 'admin', 'admin@localhost', 'admin@localhost', '2021-03-04 05:06:07+00', false, false, '$argon2id$v=19$m=19456,t=2,p=1$4KPB51hzE4lxnf6yTHVRGw$OCMLh21e81w4cKDIMliUx812tNE9pyZKIPNemj3ZJWo', 1, 'System Administrator', '', '', '', '', '', 'active', false, '[]', '2021-03-04 05:12:07+00', '2021-03-04 05:06:07+00', '2021-03-04 05:06:07+00'),
	('closed', '01a2979f-60f1-77cb-8644-602f420399a7', '', NULL, 'boss@example.com', 'boss@example.com', '2021-03-04 05:12:07+00', false, false, '$argon2id$v=19$m=19456,t=2,p=1$YLV74NpDHFT9RcJMTevPVA$mx8RTZbluaaXg4bR0F9hEPQpwCW0TQYboawsTs6dTqM', 1, '', '', '', '', '', '', 'active', false, '[]', NULL, '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00'),
	('acme', '01a2979f-5f70-7ba4-aadf-4dab22516fb5', '', NULL, 'boss@example.com', 'boss@example.com', '2021-03-04 05:12:07+00', false, false, '$argon2id$v=19$m=19456,t=2,p=1$9xvwHllQnbjea1rsK2SyZw$S1FNpdRG1ulchPNS+7kPhpOJHPe4miY8jVJQW2XcR0U', 1, '', '', '', '', '', '', 'active', false, '[]', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00'),
	('default', '01a2979f-617a-7245-ba47-b31507297ff9', 'una', 'una', 'una@example.com', 'una@example.com', NULL, true, false, '$argon2id$v=19$m=19456,t=2,p=1$7bpCjnM+MEkn5uiX1Y7hzw$kmTBKwv+yEVHMGK4OwPdEh8GxaVdSesyq0tSa4yGWK8', 1, 'una Åström 名', '', '', '', '', '', 'active', false, '[]', NULL, '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00'),
	('default', '01a2979f-6f52-74d0-9f3b-cebe1de904e8', 'carla', 'carla', 'carla@example.com', 'carla@example.com', '2021-03-04 05:12:07+00', false, false, '$argon2id$v=19$m=19456,t=2,p=1$MfXBMXAgatWRNNZKcyHbng$bDCfGuyQRJDImMVzAkQvOXFZJwlG4aryzIw7NYh0iok', 1, '', '', '', '', '', '{"plan":"gold"}', 'active', false, '[]', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00'),
	('default', '01a2979f-63d5-7567-b0b5-77f608a380df', 'adam', 'adam', 'adam@example.com', 'adam@example.com', '2021-03-04 05:12:07+00', false, false, '$argon2id$v=19$m=19456,t=2,p=1$KlXTR/3ap7a/a7scAcitxg$bJ7D+afF8otp7AeizOw1hbkmc/caegzGiztoRcXBW2A', 1, '', '', '', '', '', '{"plan":"gold"}', 'active', true, '[]', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00'),
	('default', 'legacy-1', '', NULL, 'ines@example.com', 'ines@example.com', '2021-03-04 05:12:07+00', false, false, '$argon2id$v=19$m=19456,t=2,p=1$Ke7uv1BFph6fRv1709IyxQ$LUXgPeoRMfz7xxG5kiV9K8SecxIk13f9YRyDHqlHDKY', 1, '', '', '', '', '', '', 'active', true, '[]', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00'),
	('default', '01a2979f-6e9a-7a5c-8d2f-e7be297ad430', 'mia', 'mia', 'mia@example.com', 'mia@example.com', '2021-03-04 05:12:07+00', false, false, '$argon2id$v=19$m=19456,t=2,p=1$XcbD9/pEnIFwHYl1gCqXjg$QZ71UaGNUze5uF0Eo2/+PV/8uKseX+j5kyrJV058eOY', 1, '', '', '', '', '', '{"plan":"gold"}', 'active', false, '[]', NULL, '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00'),
	('default', '01a2979f-69e6-7c37-89d3-590bb7f3d75c', 'penny', 'penny', 'penny@example.com', 'penny@example.com', '2021-03-04 05:12:07+00', false, false, '$argon2id$v=19$m=19456,t=2,p=1$rD4CoKXItTN+YujBiF4Jbw$EMfyDdEYLnE+fRQjqhhh6fpUhSRuVQdJ/07ULhVhXe8', 1, '', '', '', '', '', '{"plan":"gold"}', 'active', false, '[]', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00'),
	('default', '01a2979f-716a-7801-8118-41dc636b4661', 'lars', 'lars', 'lars@example.com', 'lars@example.com', '2021-03-04 05:12:07+00', false, false, '$argon2id$v=19$m=19456,t=2,p=1$gQ5F2ECVqSC26x7d52IL3w$wzQpLDMI6Ro3fuG12vX3ikKpxyvipwkEvAtYj7CYm/c', 1, '', '', '', '', '', '{"plan":"gold"}', 'active', false, '[]', NULL, '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00'),
	('default', '01a2979f-6aa2-7291-9c68-ec8bb65c7adf', '', NULL, 'pia@example.com', 'pia@example.com', '2021-03-04 05:12:07+00', false, false, '', 1, '', '', '', '', '', '', 'active', false, '["corp"]', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00'),
	('default', '01a2979f-771d-7eb0-ac54-3731db2c62b7', 'cleo', 'cleo', 'cleo@example.com', 'cleo@example.com', '2021-03-04 05:12:07+00', false, false, '$argon2id$v=19$m=19456,t=2,p=1$WQuamqFZZhjrXJV7bid/qA$6y3+1NyDdghYdSE2VyfY3nVbefQbhxPpm/uy1iqkvnw', 1, '', '', '', '', '', '{"plan":"gold"}', 'active', true, '[]', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00'),
	('default', '01a2979f-6af7-78c4-8e33-30dc40038a1c', '', NULL, 'quinn@example.com', 'quinn@example.com', '2021-03-04 05:12:07+00', false, false, '', 1, '', '', '', '', '', '', 'active', false, '["forum"]', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00'),
	('default', '01a2979f-6b9e-7a75-a9d7-4cece99e4cd3', 'sam', 'sam', 'sam@example.com', 'sam@example.com', '2021-03-04 05:12:07+00', false, false, '$argon2id$v=19$m=19456,t=2,p=1$m41Dn5F5fvPyFXNwhf/oEA$LLdpSRUe1D+N3FdtKP1+uHzn7ziSoAWEczvtIWZM83o', 1, '', '', '', '', '', '{"plan":"gold"}', 'active', false, '[]', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00'),
	('default', '01a2979f-76fa-7ad5-b44f-9ade7547537c', 'bea', 'bea', 'bea@example.com', 'bea@example.com', '2021-03-04 05:12:07+00', false, false, '$argon2id$v=19$m=19456,t=2,p=1$Se+KeLjWef1c6ydO1pyYKA$RV51yqpZganhYRZ2f08/QE3JyOLhZtbaIZpWarkbSnE', 1, '', '', '', '', '', '{"plan":"gold"}', 'active', false, '[]', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00'),
	('default', '01a2979f-71a6-7de4-9085-9c1d80a14dac', 'cody', 'cody', 'cody@example.com', 'cody@example.com', '2021-03-04 05:12:07+00', false, false, '$argon2id$v=19$m=19456,t=2,p=1$d0tvE8WwcD1czMoO/9aiYQ$9OwGtrs1cGFsIHeY/CfEmSh3MerFtPrNOKPN68tDEqQ', 1, '', '', '', '', '', '{"plan":"gold"}', 'active', true, '[]', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00'),
	('default', '01a2979f-71d1-7af5-a5c1-576fa10f35cf', 'sue', 'sue', 'sue@example.com', 'sue@example.com', '2021-03-04 05:12:07+00', false, false, '$argon2id$v=19$m=19456,t=2,p=1$s84Swr4xysEE1ekmbN4xaQ$04V4l5+1mYz/cMdt3OhYaCoFxGiKdb/3JeWd9OeiaxQ', 1, '', '', '', '', '', '{"plan":"gold"}', 'suspended', false, '[]', NULL, '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00'),
	('default', '01a2979f-8d23-7584-9478-89a41ed3b130', 'fay', 'fay', 'fay@example.com', 'fay@example.com', '2021-03-04 05:12:07+00', false, false, '$argon2id$v=19$m=19456,t=2,p=1$sNGaMJa4UxjCB8Z8uC0OCQ$nm3mV/PeBZRZLAl8Z54+R6YEu2pysqTgm9hy5dhm+d0', 1, '', '', '', '', '', '{"plan":"gold"}', 'active', false, '[]', NULL, '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00'),
	('default', '01a2979f-8cb9-7b21-8f56-3ee034d142ca', 'quentin', 'quentin', 'quentin@example.com', 'quentin@example.com', '2021-03-04 05:12:07+00', false, false, '$argon2id$v=19$m=19456,t=2,p=1$QrqVBvFQPQb+tRtJ5IKwiA$zRvjuwCPg3i9T3w2ICg6f+vDhDm59osyneWvpkHTHDw', 1, '', 'Quentin', '', '', '', '{"plan":"gold"}', 'active', false, '[]', NULL, '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00'),
	('default', '01a2979f-8db1-7629-ae08-ea8cec2d3d9d', 'rita', 'rita', 'rita@example.com', 'rita@example.com', '2021-03-04 05:12:07+00', false, false, '$argon2id$v=19$m=19456,t=2,p=1$ZYqz7ymLXfXFGkVeo7Gmlg$uMsyR8augR88ti7Pr8UsE0+N1PJm9Iu3G/gHqu/Elmg', 1, '', '', '', '', '', '{"plan":"gold"}', 'active', false, '[]', NULL, '2021-03-04 05:12:07+00', '2021-03-04 05:12:07+00');
INSERT INTO river_job VALUES
	(1, 'completed', 1, 36, '2026-12-21 08:02:14.764554+00', '2026-12-21 08:02:14.571924+00', '2026-12-21 08:02:14.775094+00', '2026-12-21 08:02:14.571924+00', 1, '{"id": "01a2979f-61a2-7a5f-ac94-7728f1311903", "tenant_id": "default"}', '{vm_2026_12_21T08_02_13_553793}', NULL, 'latchkey_job', '{}', 'latchkey_mail', '{}', NULL, NULL),
	(2, 'completed', 1, 36, '2026-12-21 08:02:15.005341+00', '2026-12-21 08:02:14.646492+00', '2026-12-21 08:02:15.01917+00', '2026-12-21 08:02:14.646492+00', 1, '{"id": "01a2979f-61f6-7020-8bcb-d856ef47eca5", "tenant_id": "default"}', '{vm_2026_12_21T08_02_13_553793}', NULL, 'latchkey_job', '{}', 'latchkey_mail', '{}', NULL, NULL),
	(3, 'completed', 1, 36, '2026-12-21 08:02:15.215185+00', '2026-12-21 08:02:15.024179+00', '2026-12-21 08:02:15.229494+00', '2026-12-21 08:02:15.024179+00', 1, '{"id": "01a2979f-636f-7c3e-ace7-c2c7277540c0", "tenant_id": "default"}', '{vm_2026_12_21T08_02_13_553793}', NULL, 'latchkey_job', '{}', 'latchkey_webhook_crm', '{}', NULL, NULL),
	(5, 'completed', 1, 36, '2026-12-21 08:02:16.538848+00', '2026-12-21 08:02:16.446584+00', '2026-12-21 08:02:16.619737+00', '2026-12-21 08:02:16.446584+00', 1, '{"id": "01a2979f-68fb-7b7a-a1cb-481fe0f597c4", "tenant_id": "default"}', '{vm_2026_12_21T08_02_13_553793}', NULL, 'latchkey_job', '{}', 'latchkey_mail', '{}', NULL, NULL),
	(6, 'completed', 1, 36, '2026-12-21 08:02:18.260866+00', '2026-12-21 08:02:18.078307+00', '2026-12-21 08:02:18.320327+00', '2026-12-21 08:02:18.078307+00', 1, '{"id": "01a2979f-6f5d-7935-b599-4b9dcba82631", "tenant_id": "default"}', '{vm_2026_12_21T08_02_13_553793}', NULL, 'latchkey_job', '{}', 'latchkey_account', '{}', NULL, NULL),
	(7, 'completed', 1, 36, '2026-12-21 08:02:18.260866+00', '2026-12-21 08:02:18.086904+00', '2026-12-21 08:02:18.315899+00', '2026-12-21 08:02:18.086904+00', 1, '{"id": "01a2979f-6f66-759c-89d5-545812b3eef1", "tenant_id": "default"}', '{vm_2026_12_21T08_02_13_553793}', NULL, 'latchkey_job', '{}', 'latchkey_account', '{}', NULL, NULL),
	(8, 'completed', 1, 36, '2026-12-21 08:02:18.275058+00', '2026-12-21 08:02:18.193158+00', '2026-12-21 08:02:18.30703+00', '2026-12-21 08:02:18.193158+00', 1, '{"id": "01a2979f-6fd0-7555-929e-8687bb1988b5", "tenant_id": "default"}', '{vm_2026_12_21T08_02_13_553793}', NULL, 'latchkey_job', '{}', 'latchkey_mail', '{}', NULL, NULL),
	(9, 'completed', 1, 36, '2026-12-21 08:02:18.275058+00', '2026-12-21 08:02:18.195097+00', '2026-12-21 08:02:18.289585+00', '2026-12-21 08:02:18.195097+00', 1, '{"id": "01a2979f-6fd2-7af3-ba99-5f8fa4cd677b", "tenant_id": "default"}', '{vm_2026_12_21T08_02_13_553793}', NULL, 'latchkey_job', '{}', 'latchkey_mail', '{}', NULL, NULL),
	(10, 'completed', 1, 36, '2026-12-21 08:02:18.544544+00', '2026-12-21 08:02:18.289039+00', '2026-12-21 08:02:18.605062+00', '2026-12-21 08:02:18.289039+00', 1, '{"id": "01a2979f-7028-7664-a14c-bbbc7136c2c8", "tenant_id": "default"}', '{vm_2026_12_21T08_02_13_553793}', NULL, 'latchkey_job', '{}', 'latchkey_mail', '{}', NULL, NULL),
	(11, 'completed', 1, 36, '2026-12-21 08:02:18.544544+00', '2026-12-21 08:02:18.313326+00', '2026-12-21 08:02:18.568517+00', '2026-12-21 08:02:18.313326+00', 1, '{"id": "01a2979f-7048-7954-a8c6-ce1e7efef08b", "tenant_id": "default"}', '{vm_2026_12_21T08_02_13_553793}', NULL, 'latchkey_job', '{}', 'latchkey_mail', '{}', NULL, NULL),
	(12, 'completed', 1, 36, '2026-12-21 08:02:20.178934+00', '2026-12-21 08:02:19.960544+00', '2026-12-21 08:02:20.193457+00', '2026-12-21 08:02:19.960544+00', 1, '{"id": "01a2979f-76b8-7554-9be8-20daa1a31de7", "tenant_id": "default"}', '{vm_2026_12_21T08_02_13_553793}', NULL, 'latchkey_job', '{}', 'latchkey_webhook_crm', '{}', NULL, NULL),
	(4, 'completed', 1, 1, '2026-12-21 08:02:21.01271+00', '2026-12-21 08:02:15.809396+00', '2026-12-21 08:02:21.275587+00', '2026-12-21 08:02:15.808242+00', 1, '{"id": "", "tenant_id": ""}', '{vm_2026_12_21T08_02_20_913641}', NULL, 'latchkey_job', '{"periodic": true}', 'latchkey_sweep', '{}', NULL, NULL),
	(15, 'available', 1, 36, '2026-12-21 08:02:26.059719+00', '2026-12-21 08:02:25.889709+00', NULL, '2026-12-21 08:02:28.078034+00', 1, '{"id": "01a2979f-8ddf-7ea0-ac3a-d4752faa693b", "tenant_id": "default"}', '{vm_2026_12_21T08_02_13_553793}', '{"{\"at\": \"2026-12-21T08:02:26.064844824Z\", \"error\": \"the attempt failed; lk_jobs says why\", \"trace\": \"\", \"attempt\": 1}"}', 'latchkey_job', '{}', 'latchkey_webhook_crm', '{}', NULL, NULL),
	(14, 'completed', 1, 36, '2026-12-21 08:02:26.074686+00', '2026-12-21 08:02:25.865344+00', '2026-12-21 08:02:26.113958+00', '2026-12-21 08:02:25.865344+00', 1, '{"id": "01a2979f-8dc6-7c31-b6d3-389030658f22", "tenant_id": "default"}', '{vm_2026_12_21T08_02_13_553793}', NULL, 'latchkey_job', '{}', 'latchkey_account', '{}', NULL, NULL),
	(13, 'completed', 1, 36, '2026-12-21 08:02:26.074686+00', '2026-12-21 08:02:25.852166+00', '2026-12-21 08:02:26.175625+00', '2026-12-21 08:02:25.852166+00', 1, '{"id": "01a2979f-8dbb-72a2-9a56-d64719ef7704", "tenant_id": "default"}', '{vm_2026_12_21T08_02_13_553793}', NULL, 'latchkey_job', '{}', 'latchkey_account', '{}', NULL, NULL),
	(16, 'completed', 1, 36, '2026-12-21 08:02:26.202306+00', '2026-12-21 08:02:26.097507+00', '2026-12-21 08:02:26.256864+00', '2026-12-21 08:02:26.097507+00', 1, '{"id": "01a2979f-8eae-74e6-b8b9-a802802f4f74", "tenant_id": "default"}', '{vm_2026_12_21T08_02_13_553793}', NULL, 'latchkey_job', '{}', 'latchkey_mail', '{}', NULL, NULL),
	(17, 'available', 1, 36, '2026-12-21 08:02:26.202306+00', '2026-12-21 08:02:26.114428+00', NULL, '2026-12-21 08:02:28.25673+00', 1, '{"id": "01a2979f-8ec0-74d8-bdfb-50ff8de9e897", "tenant_id": "default"}', '{vm_2026_12_21T08_02_13_553793}', '{"{\"at\": \"2026-12-21T08:02:26.227695318Z\", \"error\": \"the attempt failed; lk_jobs says why\", \"trace\": \"\", \"attempt\": 1}"}', 'latchkey_job', '{}', 'latchkey_mail', '{}', NULL, NULL),
	(18, 'available', 0, 36, NULL, '2026-12-21 08:02:27.307651+00', NULL, '2026-12-21 08:02:27.307651+00', 1, '{"id": "01a2979f-9361-7cf3-9468-3d5d2de68ec6", "tenant_id": "default"}', NULL, NULL, 'latchkey_job', '{}', 'latchkey_account', '{}', NULL, NULL);
INSERT INTO river_leader VALUES
	('2026-12-21 08:02:28.218109+00', '2026-12-21 08:02:43.218109+00', 'vm_2026_12_21T08_02_28_214365', 'default');
INSERT INTO river_migration VALUES
	('main', 1, '2026-12-21 08:02:08.158769+00'),
	('main', 2, '2026-12-21 08:02:08.29771+00'),
	('main', 3, '2026-12-21 08:02:08.459602+00'),
	('main', 4, '2026-12-21 08:02:08.473598+00'),
	('main', 5, '2026-12-21 08:02:08.497742+00'),
	('main', 6, '2026-12-21 08:02:08.64531+00'),
	('main', 7, '2026-12-21 08:02:08.666776+00'),
	('main', 8, '2026-12-21 08:02:08.719637+00');
INSERT INTO river_queue VALUES
	('latchkey_account', '2026-12-21 08:02:10.04374+00', '{}', NULL, '2026-12-21 08:02:24.636343+00'),
	('latchkey_webhook_crm', '2026-12-21 08:02:10.053317+00', '{}', NULL, '2026-12-21 08:02:24.650267+00'),
	('latchkey_mail', '2026-12-21 08:02:10.029464+00', '{}', NULL, '2026-12-21 08:02:24.665832+00'),
	('latchkey_sweep', '2026-12-21 08:02:10.058469+00', '{}', NULL, '2026-12-21 08:02:28.261491+00');
SELECT pg_catalog.setval('lk_changes_seq_seq', 67, true);
SELECT pg_catalog.setval('lk_migrations_access_key_id_seq', 2, true);
SELECT pg_catalog.setval('lk_migrations_account_id_seq', 2, true);
SELECT pg_catalog.setval('lk_migrations_audit_id_seq', 2, true);
SELECT pg_catalog.setval('lk_migrations_auth_id_seq', 2, true);
SELECT pg_catalog.setval('lk_migrations_events_id_seq', 2, true);
SELECT pg_catalog.setval('lk_migrations_jobs_id_seq', 2, true);
SELECT pg_catalog.setval('lk_migrations_keyring_id_seq', 2, true);
SELECT pg_catalog.setval('lk_migrations_mfa_id_seq', 2, true);
SELECT pg_catalog.setval('lk_migrations_oauth_id_seq', 2, true);
SELECT pg_catalog.setval('lk_migrations_passkey_id_seq', 2, true);
SELECT pg_catalog.setval('lk_migrations_rbac_id_seq', 2, true);
SELECT pg_catalog.setval('lk_migrations_tenant_id_seq', 2, true);
SELECT pg_catalog.setval('lk_migrations_user_id_seq', 2, true);
SELECT pg_catalog.setval('river_job_id_seq', 18, true);
SELECT pg_catalog.setval('river_notification_id_seq', 1, false);
ALTER TABLE ONLY lk_access_keys
    ADD CONSTRAINT lk_access_keys_pkey PRIMARY KEY (tenant_id, id);
ALTER TABLE ONLY lk_audit_logs
    ADD CONSTRAINT lk_audit_logs_pkey PRIMARY KEY (tenant_id, created_at, id);
ALTER TABLE ONLY lk_changes
    ADD CONSTRAINT lk_changes_pkey PRIMARY KEY (seq);
ALTER TABLE ONLY lk_first_admins
    ADD CONSTRAINT lk_first_admins_pkey PRIMARY KEY (tenant_id);
ALTER TABLE ONLY lk_jobs
    ADD CONSTRAINT lk_jobs_pkey PRIMARY KEY (tenant_id, id);
ALTER TABLE ONLY lk_keys
    ADD CONSTRAINT lk_keys_pkey PRIMARY KEY (id);
ALTER TABLE ONLY lk_known_origins
    ADD CONSTRAINT lk_known_origins_pkey PRIMARY KEY (tenant_id, user_id, origin);
ALTER TABLE ONLY lk_links
    ADD CONSTRAINT lk_links_pkey PRIMARY KEY (tenant_id, hash);
ALTER TABLE ONLY lk_lockouts
    ADD CONSTRAINT lk_lockouts_pkey PRIMARY KEY (tenant_id, subject, origin);
ALTER TABLE ONLY lk_mail_cooldowns
    ADD CONSTRAINT lk_mail_cooldowns_pkey PRIMARY KEY (tenant_id, hash);
ALTER TABLE ONLY lk_mfa_backup_codes
    ADD CONSTRAINT lk_mfa_backup_codes_pkey PRIMARY KEY (tenant_id, user_id, hash);
ALTER TABLE ONLY lk_mfa_challenges
    ADD CONSTRAINT lk_mfa_challenges_pkey PRIMARY KEY (tenant_id, hash);
ALTER TABLE ONLY lk_mfa_factors
    ADD CONSTRAINT lk_mfa_factors_pkey PRIMARY KEY (tenant_id, user_id);
ALTER TABLE ONLY lk_migrations_access_key
    ADD CONSTRAINT lk_migrations_access_key_pkey PRIMARY KEY (id);
ALTER TABLE ONLY lk_migrations_account
    ADD CONSTRAINT lk_migrations_account_pkey PRIMARY KEY (id);
ALTER TABLE ONLY lk_migrations_audit
    ADD CONSTRAINT lk_migrations_audit_pkey PRIMARY KEY (id);
ALTER TABLE ONLY lk_migrations_auth
    ADD CONSTRAINT lk_migrations_auth_pkey PRIMARY KEY (id);
ALTER TABLE ONLY lk_migrations_events
    ADD CONSTRAINT lk_migrations_events_pkey PRIMARY KEY (id);
ALTER TABLE ONLY lk_migrations_jobs
    ADD CONSTRAINT lk_migrations_jobs_pkey PRIMARY KEY (id);
ALTER TABLE ONLY lk_migrations_keyring
    ADD CONSTRAINT lk_migrations_keyring_pkey PRIMARY KEY (id);
ALTER TABLE ONLY lk_migrations_mfa
    ADD CONSTRAINT lk_migrations_mfa_pkey PRIMARY KEY (id);
ALTER TABLE ONLY lk_migrations_oauth
    ADD CONSTRAINT lk_migrations_oauth_pkey PRIMARY KEY (id);
ALTER TABLE ONLY lk_migrations_passkey
    ADD CONSTRAINT lk_migrations_passkey_pkey PRIMARY KEY (id);
ALTER TABLE ONLY lk_migrations_rbac
    ADD CONSTRAINT lk_migrations_rbac_pkey PRIMARY KEY (id);
ALTER TABLE ONLY lk_migrations_tenant
    ADD CONSTRAINT lk_migrations_tenant_pkey PRIMARY KEY (id);
ALTER TABLE ONLY lk_migrations_user
    ADD CONSTRAINT lk_migrations_user_pkey PRIMARY KEY (id);
ALTER TABLE ONLY lk_oauth_identities
    ADD CONSTRAINT lk_oauth_identities_pkey PRIMARY KEY (tenant_id, provider, subject);
ALTER TABLE ONLY lk_oauth_tickets
    ADD CONSTRAINT lk_oauth_tickets_pkey PRIMARY KEY (tenant_id, hash);
ALTER TABLE ONLY lk_passkey_challenges
    ADD CONSTRAINT lk_passkey_challenges_pkey PRIMARY KEY (tenant_id, challenge);
ALTER TABLE ONLY lk_passkeys
    ADD CONSTRAINT lk_passkeys_pkey PRIMARY KEY (tenant_id, credential_id);
ALTER TABLE ONLY lk_roles
    ADD CONSTRAINT lk_roles_pkey PRIMARY KEY (tenant_id, key);
ALTER TABLE ONLY lk_sessions
    ADD CONSTRAINT lk_sessions_pkey PRIMARY KEY (tenant_id, id);
ALTER TABLE ONLY lk_signing_keys
    ADD CONSTRAINT lk_signing_keys_pkey PRIMARY KEY (id);
ALTER TABLE ONLY lk_tenants
    ADD CONSTRAINT lk_tenants_pkey PRIMARY KEY (id);
ALTER TABLE ONLY lk_user_roles
    ADD CONSTRAINT lk_user_roles_pkey PRIMARY KEY (tenant_id, user_id, role_key);
ALTER TABLE ONLY lk_user_terms
    ADD CONSTRAINT lk_user_terms_pkey PRIMARY KEY (tenant_id, user_id, term);
ALTER TABLE ONLY lk_users
    ADD CONSTRAINT lk_users_pkey PRIMARY KEY (tenant_id, id);
ALTER TABLE ONLY river_job
    ADD CONSTRAINT river_job_pkey PRIMARY KEY (id);
ALTER TABLE ONLY river_leader
    ADD CONSTRAINT river_leader_pkey PRIMARY KEY (name);
ALTER TABLE ONLY river_migration
    ADD CONSTRAINT river_migration_pkey1 PRIMARY KEY (line, version);
ALTER TABLE ONLY river_notification
    ADD CONSTRAINT river_notification_pkey PRIMARY KEY (id);
ALTER TABLE ONLY river_queue
    ADD CONSTRAINT river_queue_pkey PRIMARY KEY (name);
CREATE UNIQUE INDEX lk_access_keys_hash ON lk_access_keys USING btree (tenant_id, hash);
CREATE INDEX lk_access_keys_user ON lk_access_keys USING btree (tenant_id, user_id);
CREATE INDEX lk_audit_logs_action_type ON lk_audit_logs USING btree (tenant_id, action_type, created_at, id);
CREATE INDEX lk_audit_logs_actor_id ON lk_audit_logs USING btree (tenant_id, actor_id, created_at, id);
CREATE INDEX lk_audit_logs_resource_id ON lk_audit_logs USING btree (tenant_id, resource_id, created_at, id);
CREATE INDEX lk_audit_logs_resource_type ON lk_audit_logs USING btree (tenant_id, resource_type, created_at, id);
CREATE INDEX lk_changes_xid ON lk_changes USING btree (xid);
CREATE INDEX lk_jobs_log ON lk_jobs USING btree (tenant_id, log, id);
CREATE INDEX lk_jobs_user ON lk_jobs USING btree (tenant_id, user_id);
CREATE INDEX lk_links_user ON lk_links USING btree (tenant_id, user_id);
CREATE INDEX lk_mfa_challenges_user ON lk_mfa_challenges USING btree (tenant_id, user_id);
CREATE UNIQUE INDEX lk_oauth_identities_user ON lk_oauth_identities USING btree (tenant_id, user_id, provider);
CREATE INDEX lk_passkeys_user ON lk_passkeys USING btree (tenant_id, user_id);
CREATE INDEX lk_sessions_user ON lk_sessions USING btree (tenant_id, user_id, created_at);
CREATE INDEX lk_user_roles_role ON lk_user_roles USING btree (tenant_id, role_key, user_id);
CREATE INDEX lk_user_terms_term ON lk_user_terms USING btree (tenant_id, term, user_id);
CREATE INDEX lk_users_created ON lk_users USING btree (tenant_id, created_at, id);
CREATE UNIQUE INDEX lk_users_email ON lk_users USING btree (tenant_id, email_key);
CREATE UNIQUE INDEX lk_users_username ON lk_users USING btree (tenant_id, username_key);
CREATE INDEX river_job_args_index ON river_job USING gin (args);
CREATE INDEX river_job_kind ON river_job USING btree (kind);
CREATE INDEX river_job_metadata_index ON river_job USING gin (metadata);
CREATE INDEX river_job_prioritized_fetching_index ON river_job USING btree (state, queue, priority, scheduled_at, id);
CREATE INDEX river_job_state_and_finalized_at_index ON river_job USING btree (state, finalized_at) WHERE (finalized_at IS NOT NULL);
CREATE UNIQUE INDEX river_job_unique_idx ON river_job USING btree (unique_key) WHERE ((unique_key IS NOT NULL) AND (unique_states IS NOT NULL) AND river_job_state_in_bitmask(unique_states, state));
CREATE INDEX river_notification_created_at_idx ON river_notification USING btree (created_at);
CREATE INDEX river_notification_topic_id_idx ON river_notification USING btree (topic, id);
ALTER TABLE ONLY lk_access_keys
    ADD CONSTRAINT lk_access_keys_tenant_id_user_id_fkey FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users(tenant_id, id) ON DELETE CASCADE;
ALTER TABLE ONLY lk_audit_logs
    ADD CONSTRAINT lk_audit_logs_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES lk_tenants(id) ON DELETE CASCADE;
ALTER TABLE ONLY lk_first_admins
    ADD CONSTRAINT lk_first_admins_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES lk_tenants(id) ON DELETE CASCADE;
ALTER TABLE ONLY lk_jobs
    ADD CONSTRAINT lk_jobs_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES lk_tenants(id) ON DELETE CASCADE;
ALTER TABLE ONLY lk_known_origins
    ADD CONSTRAINT lk_known_origins_tenant_id_user_id_fkey FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users(tenant_id, id) ON DELETE CASCADE;
ALTER TABLE ONLY lk_links
    ADD CONSTRAINT lk_links_tenant_id_user_id_fkey FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users(tenant_id, id) ON DELETE CASCADE;
ALTER TABLE ONLY lk_lockouts
    ADD CONSTRAINT lk_lockouts_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES lk_tenants(id) ON DELETE CASCADE;
ALTER TABLE ONLY lk_mail_cooldowns
    ADD CONSTRAINT lk_mail_cooldowns_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES lk_tenants(id) ON DELETE CASCADE;
ALTER TABLE ONLY lk_mfa_backup_codes
    ADD CONSTRAINT lk_mfa_backup_codes_tenant_id_user_id_fkey FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users(tenant_id, id) ON DELETE CASCADE;
ALTER TABLE ONLY lk_mfa_challenges
    ADD CONSTRAINT lk_mfa_challenges_tenant_id_user_id_fkey FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users(tenant_id, id) ON DELETE CASCADE;
ALTER TABLE ONLY lk_mfa_factors
    ADD CONSTRAINT lk_mfa_factors_tenant_id_user_id_fkey FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users(tenant_id, id) ON DELETE CASCADE;
ALTER TABLE ONLY lk_oauth_identities
    ADD CONSTRAINT lk_oauth_identities_tenant_id_user_id_fkey FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users(tenant_id, id) ON DELETE CASCADE;
ALTER TABLE ONLY lk_oauth_tickets
    ADD CONSTRAINT lk_oauth_tickets_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES lk_tenants(id) ON DELETE CASCADE;
ALTER TABLE ONLY lk_passkey_challenges
    ADD CONSTRAINT lk_passkey_challenges_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES lk_tenants(id) ON DELETE CASCADE;
ALTER TABLE ONLY lk_passkeys
    ADD CONSTRAINT lk_passkeys_tenant_id_user_id_fkey FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users(tenant_id, id) ON DELETE CASCADE;
ALTER TABLE ONLY lk_roles
    ADD CONSTRAINT lk_roles_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES lk_tenants(id) ON DELETE CASCADE;
ALTER TABLE ONLY lk_sessions
    ADD CONSTRAINT lk_sessions_tenant_id_user_id_fkey FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users(tenant_id, id) ON DELETE CASCADE;
ALTER TABLE ONLY lk_user_roles
    ADD CONSTRAINT lk_user_roles_tenant_id_role_key_fkey FOREIGN KEY (tenant_id, role_key) REFERENCES lk_roles(tenant_id, key) ON DELETE CASCADE;
ALTER TABLE ONLY lk_user_roles
    ADD CONSTRAINT lk_user_roles_tenant_id_user_id_fkey FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users(tenant_id, id) ON DELETE CASCADE;
ALTER TABLE ONLY lk_user_terms
    ADD CONSTRAINT lk_user_terms_tenant_id_user_id_fkey FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users(tenant_id, id) ON DELETE CASCADE;
ALTER TABLE ONLY lk_users
    ADD CONSTRAINT lk_users_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES lk_tenants(id) ON DELETE CASCADE;
ALTER TABLE lk_access_keys ENABLE ROW LEVEL SECURITY;
ALTER TABLE lk_audit_logs ENABLE ROW LEVEL SECURITY;
ALTER TABLE lk_first_admins ENABLE ROW LEVEL SECURITY;
ALTER TABLE lk_jobs ENABLE ROW LEVEL SECURITY;
ALTER TABLE lk_known_origins ENABLE ROW LEVEL SECURITY;
ALTER TABLE lk_links ENABLE ROW LEVEL SECURITY;
ALTER TABLE lk_lockouts ENABLE ROW LEVEL SECURITY;
ALTER TABLE lk_mail_cooldowns ENABLE ROW LEVEL SECURITY;
ALTER TABLE lk_mfa_backup_codes ENABLE ROW LEVEL SECURITY;
ALTER TABLE lk_mfa_challenges ENABLE ROW LEVEL SECURITY;
ALTER TABLE lk_mfa_factors ENABLE ROW LEVEL SECURITY;
ALTER TABLE lk_oauth_identities ENABLE ROW LEVEL SECURITY;
ALTER TABLE lk_oauth_tickets ENABLE ROW LEVEL SECURITY;
ALTER TABLE lk_passkey_challenges ENABLE ROW LEVEL SECURITY;
ALTER TABLE lk_passkeys ENABLE ROW LEVEL SECURITY;
ALTER TABLE lk_roles ENABLE ROW LEVEL SECURITY;
ALTER TABLE lk_sessions ENABLE ROW LEVEL SECURITY;
ALTER TABLE lk_user_roles ENABLE ROW LEVEL SECURITY;
ALTER TABLE lk_user_terms ENABLE ROW LEVEL SECURITY;
ALTER TABLE lk_users ENABLE ROW LEVEL SECURITY;
CREATE POLICY own_tenant ON lk_access_keys USING ((tenant_id = current_setting('latchkey.tenant'::text, true)));
CREATE POLICY own_tenant ON lk_audit_logs USING ((tenant_id = current_setting('latchkey.tenant'::text, true)));
CREATE POLICY own_tenant ON lk_first_admins USING ((tenant_id = current_setting('latchkey.tenant'::text, true)));
CREATE POLICY own_tenant ON lk_jobs USING ((tenant_id = current_setting('latchkey.tenant'::text, true)));
CREATE POLICY own_tenant ON lk_known_origins USING ((tenant_id = current_setting('latchkey.tenant'::text, true)));
CREATE POLICY own_tenant ON lk_links USING ((tenant_id = current_setting('latchkey.tenant'::text, true)));
CREATE POLICY own_tenant ON lk_lockouts USING ((tenant_id = current_setting('latchkey.tenant'::text, true)));
CREATE POLICY own_tenant ON lk_mail_cooldowns USING ((tenant_id = current_setting('latchkey.tenant'::text, true)));
CREATE POLICY own_tenant ON lk_mfa_backup_codes USING ((tenant_id = current_setting('latchkey.tenant'::text, true)));
CREATE POLICY own_tenant ON lk_mfa_challenges USING ((tenant_id = current_setting('latchkey.tenant'::text, true)));
CREATE POLICY own_tenant ON lk_mfa_factors USING ((tenant_id = current_setting('latchkey.tenant'::text, true)));
CREATE POLICY own_tenant ON lk_oauth_identities USING ((tenant_id = current_setting('latchkey.tenant'::text, true)));
CREATE POLICY own_tenant ON lk_oauth_tickets USING ((tenant_id = current_setting('latchkey.tenant'::text, true)));
CREATE POLICY own_tenant ON lk_passkey_challenges USING ((tenant_id = current_setting('latchkey.tenant'::text, true)));
CREATE POLICY own_tenant ON lk_passkeys USING ((tenant_id = current_setting('latchkey.tenant'::text, true)));
CREATE POLICY own_tenant ON lk_roles USING ((tenant_id = current_setting('latchkey.tenant'::text, true)));
CREATE POLICY own_tenant ON lk_sessions USING ((tenant_id = current_setting('latchkey.tenant'::text, true)));
CREATE POLICY own_tenant ON lk_user_roles USING ((tenant_id = current_setting('latchkey.tenant'::text, true)));
CREATE POLICY own_tenant ON lk_user_terms USING ((tenant_id = current_setting('latchkey.tenant'::text, true)));
CREATE POLICY own_tenant ON lk_users USING ((tenant_id = current_setting('latchkey.tenant'::text, true)));
