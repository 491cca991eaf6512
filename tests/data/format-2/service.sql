BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0003');
CREATE TABLE attempts (
	set_id TEXT NOT NULL, 
	student TEXT NOT NULL, 
	number INTEGER NOT NULL, 
	answers TEXT NOT NULL, 
	name TEXT NOT NULL, 
	source TEXT NOT NULL, 
	received TEXT NOT NULL, 
	request_key TEXT, 
	submitted TEXT, numbers TEXT DEFAULT '{}' NOT NULL, 
	PRIMARY KEY (set_id, student, number), 
	FOREIGN KEY(set_id, student) REFERENCES students (set_id, student)
);
INSERT INTO "attempts" VALUES('week-4','s001',1,'{"pipe":{"r_wool":"0.3702 K/W","r_air":"0.009947","q":"723.3 W","safe":"yes","r":"ln(r2/r1)/(2πkL)","why":"The outer area grows."},"pin":{"q":"1.45 W"}}','','api','2026-12-24T12:10:56.352850+00:00',NULL,'2026-02-03T17:00:00.000000+00:00','{"pipe":{"inner_diameter":"5.0 cm","length":"10.0 m","inside.surface_temperature":"300.0 degC","outside.fluid_temperature":"25.0 degC","outside.h":"20.0 W/(m^2*K)","wool.thickness":"5.5 cm","wool.k":"0.05 W/(m*K)","limit":"60.0 degC"},"pin":{"diameter":"5.0 mm","length":"5.0 cm","k":"200.0 W/(m*K)","h":"25.0 W/(m^2*K)","base_temperature":"100.0 degC","fluid_temperature":"20.0 degC"}}');
INSERT INTO "attempts" VALUES('week-4','s002',1,'{"pipe":{"r_wool":"3.041 K/W","r_air":"0.1224","q":"86.92 W","safe":"yes","r":"ln(r2/r1)/(2πkL)","why":"It is thicker."},"pin":{"q":"1.45 W"}}','','api','2026-12-24T12:10:56.409439+00:00',NULL,'2026-02-04T17:00:00.000000+00:00','{"pipe":{"inner_diameter":"5.0 cm","length":"10.0 m","inside.surface_temperature":"300.0 degC","outside.fluid_temperature":"25.0 degC","outside.h":"20.0 W/(m^2*K)","wool.thickness":"4.0 cm","wool.k":"0.05 W/(m*K)","limit":"60.0 degC"},"pin":{"diameter":"5.0 mm","length":"5.0 cm","k":"200.0 W/(m*K)","h":"25.0 W/(m^2*K)","base_temperature":"100.0 degC","fluid_temperature":"20.0 degC"}}');
INSERT INTO "attempts" VALUES('week-4','007',1,'{"pipe":{"r_wool":"0.3277 K/W","r_air":"0.01137","q":"about a thousand","safe":"yes","r":"ln(r2/r1)/(2πkL)","why":""},"pin":{"q":"1.45 W"}}','','api','2026-12-24T12:10:56.481427+00:00',NULL,'2026-02-03T18:00:00.000000+00:00','{"pipe":{"inner_diameter":"5.0 cm","length":"10.0 m","inside.surface_temperature":"300.0 degC","outside.fluid_temperature":"25.0 degC","outside.h":"20.0 W/(m^2*K)","wool.thickness":"4.5 cm","wool.k":"0.05 W/(m*K)","limit":"60.0 degC"},"pin":{"diameter":"5.0 mm","length":"5.0 cm","k":"200.0 W/(m*K)","h":"25.0 W/(m^2*K)","base_temperature":"100.0 degC","fluid_temperature":"20.0 degC"}}');
CREATE TABLE credentials (
	digest TEXT NOT NULL, 
	kind TEXT NOT NULL, 
	created TEXT NOT NULL, 
	student TEXT, term INTEGER DEFAULT '1' NOT NULL, staff INTEGER, 
	PRIMARY KEY (digest)
);
INSERT INTO "credentials" VALUES('7fffc3a8cc79b4060c2e1fae222d4ac37d67817aaae9b0f22f70d9cb78f51982','staff','2026-12-24T12:10:56.518023+00:00',NULL,0,1);
INSERT INTO "credentials" VALUES('1672428f70a58195eff3a08e46e6163d7af517e52ed499247a426793c13b3d0e','link','2026-12-24T12:10:56.829912+00:00','s001',1,NULL);
CREATE TABLE enrolments (
	term INTEGER NOT NULL, 
	student TEXT NOT NULL, 
	position INTEGER NOT NULL, 
	details TEXT NOT NULL, 
	source TEXT NOT NULL, 
	dropped TEXT, 
	PRIMARY KEY (term, student), 
	FOREIGN KEY(term) REFERENCES terms (number)
);
INSERT INTO "enrolments" VALUES(1,'s001',0,'{"student":"s001","name":"Student 1","email":"","lms_id":"","sis_id":"","username":"","section":"","due":null,"extension":null,"extension_days":0,"due_is_extension":false,"aliases":[]}','file',NULL);
INSERT INTO "enrolments" VALUES(1,'s002',1,'{"student":"s002","name":"Student 2","email":"","lms_id":"","sis_id":"","username":"","section":"","due":null,"extension":null,"extension_days":0,"due_is_extension":false,"aliases":[]}','file',NULL);
INSERT INTO "enrolments" VALUES(1,'007',2,'{"student":"007","name":"Student 7","email":"","lms_id":"","sis_id":"","username":"","section":"","due":null,"extension":null,"extension_days":0,"due_is_extension":false,"aliases":[]}','file',NULL);
INSERT INTO "enrolments" VALUES(2,'s001',0,'{"student":"s001","name":"Student 1","email":"","lms_id":"","sis_id":"","username":"","section":"","due":null,"extension":null,"extension_days":0,"due_is_extension":false,"aliases":[]}','file',NULL);
INSERT INTO "enrolments" VALUES(2,'s002',1,'{"student":"s002","name":"Student 2","email":"","lms_id":"","sis_id":"","username":"","section":"","due":null,"extension":null,"extension_days":0,"due_is_extension":false,"aliases":[]}','file',NULL);
INSERT INTO "enrolments" VALUES(2,'007',2,'{"student":"007","name":"Student 7","email":"","lms_id":"","sis_id":"","username":"","section":"","due":null,"extension":null,"extension_days":0,"due_is_extension":false,"aliases":[]}','file',NULL);
CREATE TABLE history (
	id INTEGER NOT NULL, 
	set_id TEXT NOT NULL, 
	student TEXT, 
	kind TEXT NOT NULL, 
	details TEXT NOT NULL, 
	author TEXT NOT NULL, 
	created TEXT NOT NULL, 
	PRIMARY KEY (id), 
	FOREIGN KEY(set_id) REFERENCES sets (id)
);
INSERT INTO "history" VALUES(1,'week-4','007','extension','{"due":"2026-02-05T17:00:59-05:00"}','Instructor','2026-12-24T12:10:56.882384+00:00');
CREATE TABLE lti_activities (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	course INTEGER NOT NULL, 
	link TEXT NOT NULL, 
	title TEXT NOT NULL, 
	set_id TEXT NOT NULL, 
	column_url TEXT NOT NULL, 
	FOREIGN KEY(course) REFERENCES lti_courses (id) ON DELETE CASCADE
);
CREATE TABLE lti_changes (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	term INTEGER NOT NULL, 
	set_id TEXT NOT NULL, 
	student TEXT
);
CREATE TABLE lti_courses (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	platform INTEGER NOT NULL, 
	term INTEGER, 
	deployment TEXT NOT NULL, 
	context TEXT NOT NULL, 
	title TEXT NOT NULL, 
	opened_by TEXT NOT NULL, 
	author TEXT NOT NULL, 
	created TEXT NOT NULL, 
	scopes TEXT NOT NULL, 
	members_url TEXT NOT NULL, 
	members_due TEXT NOT NULL, 
	members_error TEXT NOT NULL, 
	members_read TEXT, 
	columns_url TEXT NOT NULL, 
	columns_due TEXT NOT NULL, 
	columns_error TEXT NOT NULL, 
	UNIQUE (platform, deployment, context), 
	FOREIGN KEY(platform) REFERENCES lti_platforms (id) ON DELETE CASCADE
);
CREATE TABLE lti_failures (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	who TEXT NOT NULL, 
	cause TEXT NOT NULL, 
	created TEXT NOT NULL
);
CREATE TABLE lti_grades (
	activity INTEGER NOT NULL, 
	account TEXT NOT NULL, 
	student TEXT NOT NULL, 
	wanted TEXT NOT NULL, 
	delivered TEXT NOT NULL, 
	hold TEXT NOT NULL, 
	due TEXT NOT NULL, 
	error TEXT NOT NULL, 
	submitted TEXT, 
	timestamp TEXT, 
	failures INTEGER NOT NULL, 
	PRIMARY KEY (activity, account), 
	FOREIGN KEY(activity) REFERENCES lti_activities (id) ON DELETE CASCADE
);
CREATE TABLE lti_keys (
	id TEXT NOT NULL, 
	private_key TEXT NOT NULL, 
	created TEXT NOT NULL, 
	PRIMARY KEY (id)
);
CREATE TABLE lti_learners (
	course INTEGER NOT NULL, 
	account TEXT NOT NULL, 
	person TEXT NOT NULL, 
	doubt TEXT NOT NULL, 
	candidates TEXT NOT NULL, 
	author TEXT NOT NULL, 
	seen TEXT NOT NULL, 
	student TEXT, 
	active BOOLEAN NOT NULL, 
	PRIMARY KEY (course, account), 
	FOREIGN KEY(course) REFERENCES lti_courses (id) ON DELETE CASCADE
);
CREATE TABLE lti_platforms (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	name TEXT NOT NULL, 
	issuer TEXT NOT NULL, 
	client_id TEXT NOT NULL, 
	auth_url TEXT NOT NULL, 
	token_url TEXT NOT NULL, 
	jwks_url TEXT NOT NULL, 
	audience TEXT NOT NULL, 
	deployments TEXT NOT NULL, 
	sites TEXT NOT NULL, 
	author TEXT NOT NULL, 
	created TEXT NOT NULL, 
	UNIQUE (issuer, client_id)
);
INSERT INTO "lti_platforms" VALUES(1,'lms.example.edu','https://lms.example.edu','42','https://lms.example.edu/auth','https://lms.example.edu/token','https://lms.example.edu/keys','','["1"]','[]','Instructor','2026-12-24T12:10:56.904832+00:00');
CREATE TABLE lti_teachers (
	course INTEGER NOT NULL, 
	account TEXT NOT NULL, 
	staff INTEGER NOT NULL, 
	PRIMARY KEY (course, account), 
	FOREIGN KEY(course) REFERENCES lti_courses (id) ON DELETE CASCADE, 
	FOREIGN KEY(staff) REFERENCES staff (id)
);
CREATE TABLE lti_used_nonces (
	nonce TEXT NOT NULL, 
	expires TEXT NOT NULL, 
	PRIMARY KEY (nonce)
);
CREATE TABLE overrides (
	id INTEGER NOT NULL, 
	set_id TEXT NOT NULL, 
	student TEXT NOT NULL, 
	problem TEXT NOT NULL, 
	part TEXT NOT NULL, 
	comment TEXT NOT NULL, 
	answer TEXT NOT NULL, 
	created TEXT NOT NULL, 
	score DOUBLE, author TEXT DEFAULT '' NOT NULL, earned DOUBLE, attempts INTEGER DEFAULT '0' NOT NULL, 
	PRIMARY KEY (id), 
	FOREIGN KEY(set_id, student) REFERENCES students (set_id, student)
);
INSERT INTO "overrides" VALUES(1,'week-4','s001','pipe','why','Mention the logarithm','The outer area grows.','2026-12-24T12:10:56.858446+00:00',1.5,'Assistant 1',0.0,1);
CREATE TABLE sets (
	id TEXT NOT NULL, 
	version INTEGER NOT NULL, 
	marks_released BOOLEAN NOT NULL, 
	solutions_released BOOLEAN NOT NULL, term INTEGER DEFAULT '1' NOT NULL, withdrawn BOOLEAN DEFAULT 0 NOT NULL, file TEXT DEFAULT '' NOT NULL, corrected TEXT DEFAULT '{}' NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "sets" VALUES('week-4',1,0,0,1,0,'/srv/course/set.toml','{}');
INSERT INTO "sets" VALUES('2/week-4',1,0,0,2,0,'/srv/course/set.toml','{}');
CREATE TABLE staff (
	id INTEGER NOT NULL, 
	name TEXT NOT NULL, 
	role TEXT NOT NULL, 
	author TEXT NOT NULL, 
	created TEXT NOT NULL, 
	revoked TEXT, 
	PRIMARY KEY (id)
);
INSERT INTO "staff" VALUES(1,'Assistant 1','assistant','Instructor','2026-12-24T12:10:56.517098+00:00',NULL);
CREATE TABLE step_tries (
	id INTEGER NOT NULL, 
	set_id TEXT NOT NULL, 
	student TEXT NOT NULL, 
	problem TEXT NOT NULL, 
	step TEXT NOT NULL, 
	title TEXT NOT NULL, 
	typed TEXT NOT NULL, 
	created TEXT NOT NULL, 
	is_right BOOLEAN NOT NULL, 
	slip TEXT, 
	PRIMARY KEY (id), 
	FOREIGN KEY(set_id, student) REFERENCES students (set_id, student)
);
CREATE TABLE students (
	id INTEGER NOT NULL, 
	set_id TEXT NOT NULL, 
	student TEXT NOT NULL, 
	numbers TEXT NOT NULL, 
	due TEXT, extra_attempts TEXT DEFAULT '{}' NOT NULL, keys_seen TEXT DEFAULT '[]' NOT NULL, 
	PRIMARY KEY (id), 
	UNIQUE (set_id, student), 
	FOREIGN KEY(set_id) REFERENCES sets (id)
);
INSERT INTO "students" VALUES(1,'week-4','s001','{"pipe":{"inner_diameter":"5.0 cm","length":"10.0 m","inside.surface_temperature":"300.0 degC","outside.fluid_temperature":"25.0 degC","outside.h":"20.0 W/(m^2*K)","wool.thickness":"5.5 cm","wool.k":"0.05 W/(m*K)","limit":"60.0 degC"},"pin":{"diameter":"5.0 mm","length":"5.0 cm","k":"200.0 W/(m*K)","h":"25.0 W/(m^2*K)","base_temperature":"100.0 degC","fluid_temperature":"20.0 degC"}}',NULL,'{}','[]');
INSERT INTO "students" VALUES(2,'week-4','s002','{"pipe":{"inner_diameter":"5.0 cm","length":"10.0 m","inside.surface_temperature":"300.0 degC","outside.fluid_temperature":"25.0 degC","outside.h":"20.0 W/(m^2*K)","wool.thickness":"4.0 cm","wool.k":"0.05 W/(m*K)","limit":"60.0 degC"},"pin":{"diameter":"5.0 mm","length":"5.0 cm","k":"200.0 W/(m*K)","h":"25.0 W/(m^2*K)","base_temperature":"100.0 degC","fluid_temperature":"20.0 degC"}}',NULL,'{}','[]');
INSERT INTO "students" VALUES(3,'week-4','007','{"pipe":{"inner_diameter":"5.0 cm","length":"10.0 m","inside.surface_temperature":"300.0 degC","outside.fluid_temperature":"25.0 degC","outside.h":"20.0 W/(m^2*K)","wool.thickness":"4.5 cm","wool.k":"0.05 W/(m*K)","limit":"60.0 degC"},"pin":{"diameter":"5.0 mm","length":"5.0 cm","k":"200.0 W/(m*K)","h":"25.0 W/(m^2*K)","base_temperature":"100.0 degC","fluid_temperature":"20.0 degC"}}','2026-02-05T22:00:59.000000+00:00','{}','[]');
CREATE TABLE terms (
	number INTEGER NOT NULL, 
	name TEXT NOT NULL, 
	started TEXT NOT NULL, 
	author TEXT NOT NULL, 
	roster_columns TEXT NOT NULL, 
	ended TEXT, 
	roster_revision INTEGER NOT NULL, 
	PRIMARY KEY (number)
);
INSERT INTO "terms" VALUES(1,'First term','2026-12-24T12:10:55.865756+00:00','','["student","name"]','2026-12-24T12:10:56.944712+00:00',1);
INSERT INTO "terms" VALUES(2,'Autumn','2026-12-24T12:10:56.945671+00:00','Instructor','["student","name"]',NULL,1);
CREATE TABLE versions (
	set_id TEXT NOT NULL, 
	number INTEGER NOT NULL, 
	text TEXT NOT NULL, 
	changes TEXT NOT NULL, 
	created TEXT NOT NULL, author TEXT DEFAULT '' NOT NULL, pictures TEXT DEFAULT '{}' NOT NULL, 
	PRIMARY KEY (set_id, number), 
	FOREIGN KEY(set_id) REFERENCES sets (id)
);
INSERT INTO "versions" VALUES('week-4',1,'# As stored with format 2, by release 0.2.0. Never edit the files in this folder.\nformat = 2\nid = \"week-4\"\ntitle = \"A pipe and a fin\"\n\n[grading]\ndue = 2026-02-03T17:00:00-05:00\nlate = { per_day = \"10%\" }\n\n[[problems]]\nid = \"pipe\"\ngeometry = \"cylinder\"\nconstants = { limit = \"60 degC\" }\n\n[problems.given]\ninner_diameter = \"5 cm\"\nlength = \"10 m\"\ninside = { surface_temperature = \"300 degC\" }\noutside = { fluid_temperature = \"25 degC\", h = \"20 W/(m^2*K)\" }\nlayers = [{ name = \"wool\", thickness = { from = \"2 cm\", to = \"6 cm\", step = \"5 mm\" }, k = \"0.05 W/(m*K)\" }]\n\n[[problems.parts]]\nid = \"r_wool\"\nfind = \"wool.resistance\"\n\n[[problems.parts]]\nid = \"r_air\"\nfind = \"outside.resistance\"\n\n[[problems.parts]]\nid = \"q\"\nfind = \"heat_rate\"\n\n[[problems.parts]]\nid = \"safe\"\nprompt = \"Is the surface below {{ limit }}?\"\nyes_if = \"outside.surface_temperature < limit\"\n\n[[problems.parts]]\nid = \"r\"\nfind = \"wool.resistance\"\nsymbols = { r1 = \"inner_radius\", r2 = \"wool.outer_radius\", k = \"wool.k\", L = \"length\" }\n\n[[problems.parts]]\nid = \"why\"\nprompt = \"Why does each further centimetre save less?\"\nwritten = true\npoints = 2\n\n[[problems]]\nid = \"pin\"\ngeometry = \"fin\"\nparts = [{ id = \"q\", find = \"heat_rate\" }]\n\n[problems.given]\nshape = \"pin\"\ntip = \"insulated\"\ndiameter = \"5 mm\"\nlength = { choices = [\"4 cm\", \"5 cm\", \"6 cm\"] }\nk = \"200 W/(m*K)\"\nh = \"25 W/(m^2*K)\"\nbase_temperature = \"100 degC\"\nfluid_temperature = \"20 degC\"\n','[]','2026-12-24T12:10:56.207964+00:00','','{}');
INSERT INTO "versions" VALUES('2/week-4',1,'# As stored with format 2, by release 0.2.0. Never edit the files in this folder.\nformat = 2\nid = \"week-4\"\ntitle = \"A pipe and a fin\"\n\n[grading]\ndue = 2026-02-03T17:00:00-05:00\nlate = { per_day = \"10%\" }\n\n[[problems]]\nid = \"pipe\"\ngeometry = \"cylinder\"\nconstants = { limit = \"60 degC\" }\n\n[problems.given]\ninner_diameter = \"5 cm\"\nlength = \"10 m\"\ninside = { surface_temperature = \"300 degC\" }\noutside = { fluid_temperature = \"25 degC\", h = \"20 W/(m^2*K)\" }\nlayers = [{ name = \"wool\", thickness = { from = \"2 cm\", to = \"6 cm\", step = \"5 mm\" }, k = \"0.05 W/(m*K)\" }]\n\n[[problems.parts]]\nid = \"r_wool\"\nfind = \"wool.resistance\"\n\n[[problems.parts]]\nid = \"r_air\"\nfind = \"outside.resistance\"\n\n[[problems.parts]]\nid = \"q\"\nfind = \"heat_rate\"\n\n[[problems.parts]]\nid = \"safe\"\nprompt = \"Is the surface below {{ limit }}?\"\nyes_if = \"outside.surface_temperature < limit\"\n\n[[problems.parts]]\nid = \"r\"\nfind = \"wool.resistance\"\nsymbols = { r1 = \"inner_radius\", r2 = \"wool.outer_radius\", k = \"wool.k\", L = \"length\" }\n\n[[problems.parts]]\nid = \"why\"\nprompt = \"Why does each further centimetre save less?\"\nwritten = true\npoints = 2\n\n[[problems]]\nid = \"pin\"\ngeometry = \"fin\"\nparts = [{ id = \"q\", find = \"heat_rate\" }]\n\n[problems.given]\nshape = \"pin\"\ntip = \"insulated\"\ndiameter = \"5 mm\"\nlength = { choices = [\"4 cm\", \"5 cm\", \"6 cm\"] }\nk = \"200 W/(m*K)\"\nh = \"25 W/(m^2*K)\"\nbase_temperature = \"100 degC\"\nfluid_temperature = \"20 degC\"\n','[]','2026-12-24T12:10:56.997926+00:00','','{}');
CREATE INDEX overrides_by_student ON overrides (set_id, student);
CREATE INDEX history_by_student ON history (set_id, student);
CREATE INDEX step_tries_by_student ON step_tries (set_id, student);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('lti_platforms',1);
COMMIT;
