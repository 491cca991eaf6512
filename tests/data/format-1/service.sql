BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0001');
CREATE TABLE attempts (
	set_id TEXT NOT NULL, 
	student TEXT NOT NULL, 
	number INTEGER NOT NULL, 
	answers TEXT NOT NULL, 
	name TEXT NOT NULL, 
	source TEXT NOT NULL, 
	received TEXT NOT NULL, 
	request_key TEXT, 
	submitted TEXT, 
	PRIMARY KEY (set_id, student, number), 
	FOREIGN KEY(set_id, student) REFERENCES students (set_id, student)
);
INSERT INTO "attempts" VALUES('week-3','s001',1,'{"steam-pipe":{"q":"91.1 W/m","bare":"661","saving":"86.2%"}}','','upload','2026-12-21T16:26:11.725309+00:00','row 4d810bf1f196bd1cdfdb49b111a4140417e12f64dd1ab2d6b7a806d466a5e29b 1',NULL);
INSERT INTO "attempts" VALUES('week-3','s002',1,'{"steam-pipe":{"q":"673","bare":"660.7","saving":"-1.86"}}','','upload','2026-12-21T16:26:11.725309+00:00','row 560d87f7605c11aab570a7bd4d74eb744da1a48430a3e3da390a548854858262 1',NULL);
INSERT INTO "attempts" VALUES('week-3','007',1,'{"steam-pipe":{"q":"about a hundred","bare":"661","saving":"83.1"}}','','upload','2026-12-21T16:26:11.725309+00:00','row bd59b0e91d1d37fe32888332c7d97aba41467fdddfbf88060a8efec2bd36d445 1',NULL);
CREATE TABLE credentials (
	digest TEXT NOT NULL, 
	kind TEXT NOT NULL, 
	created TEXT NOT NULL, 
	student TEXT, 
	PRIMARY KEY (digest)
);
INSERT INTO "credentials" VALUES('1672428f70a58195eff3a08e46e6163d7af517e52ed499247a426793c13b3d0e','link','2026-12-21T16:26:11.839050+00:00','s001');
CREATE TABLE overrides (
	id INTEGER NOT NULL, 
	set_id TEXT NOT NULL, 
	student TEXT NOT NULL, 
	problem TEXT NOT NULL, 
	part TEXT NOT NULL, 
	comment TEXT NOT NULL, 
	answer TEXT NOT NULL, 
	created TEXT NOT NULL, 
	score DOUBLE, 
	PRIMARY KEY (id), 
	FOREIGN KEY(set_id, student) REFERENCES students (set_id, student)
);
INSERT INTO "overrides" VALUES(1,'week-3','007','steam-pipe','q','Give a number','about a hundred','2026-12-21T16:26:11.915189+00:00',0.5);
CREATE TABLE sets (
	id TEXT NOT NULL, 
	version INTEGER NOT NULL, 
	marks_released BOOLEAN NOT NULL, 
	solutions_released BOOLEAN NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "sets" VALUES('week-3',1,0,0);
CREATE TABLE students (
	id INTEGER NOT NULL, 
	set_id TEXT NOT NULL, 
	student TEXT NOT NULL, 
	numbers TEXT NOT NULL, 
	due TEXT, 
	PRIMARY KEY (id), 
	UNIQUE (set_id, student), 
	FOREIGN KEY(set_id) REFERENCES sets (id)
);
INSERT INTO "students" VALUES(1,'week-3','s001','{"steam-pipe":{"inner_diameter":"5.0 cm","inside.fluid_temperature":"300.0 degC","inside.h":"65.0 W/(m^2*K)","outside.fluid_temperature":"25.0 degC","outside.h":"20.0 W/(m^2*K)","wool.thickness":"3.5 cm","wool.k":"0.05 W/(m*K)","parts.bare.wool.thickness":"0.0 cm"}}',NULL);
INSERT INTO "students" VALUES(2,'week-3','s002','{"steam-pipe":{"inner_diameter":"5.0 cm","inside.fluid_temperature":"300.0 degC","inside.h":"65.0 W/(m^2*K)","outside.fluid_temperature":"25.0 degC","outside.h":"20.0 W/(m^2*K)","wool.thickness":"6.0 cm","wool.k":"0.05 W/(m*K)","parts.bare.wool.thickness":"0.0 cm"}}','2027-01-05T12:00:00.000000+00:00');
INSERT INTO "students" VALUES(3,'week-3','007','{"steam-pipe":{"inner_diameter":"5.0 cm","inside.fluid_temperature":"300.0 degC","inside.h":"65.0 W/(m^2*K)","outside.fluid_temperature":"25.0 degC","outside.h":"20.0 W/(m^2*K)","wool.thickness":"2.5 cm","wool.k":"0.05 W/(m*K)","parts.bare.wool.thickness":"0.0 cm"}}',NULL);
CREATE TABLE versions (
	set_id TEXT NOT NULL, 
	number INTEGER NOT NULL, 
	text TEXT NOT NULL, 
	changes TEXT NOT NULL, 
	created TEXT NOT NULL, 
	PRIMARY KEY (set_id, number), 
	FOREIGN KEY(set_id) REFERENCES sets (id)
);
INSERT INTO "versions" VALUES('week-3',1,'# As stored with format 1. Never edit the files in this folder.\nformat = 1\nid = \"week-3\"\ntitle = \"Walls and pipes\"\n\n[[problems]]\nid = \"steam-pipe\"\ngeometry = \"cylinder\"\nstatement = \"\"\"\nSteam at {{ inside.fluid_temperature }} ($h$ = {{ inside.h }}) flows in a thin pipe of diameter\n{{ inner_diameter }}. It is lagged with {{ wool.thickness }} of wool ($k$ = {{ wool.k }}), in air at\n{{ outside.fluid_temperature }} ($h$ = {{ outside.h }}).\n\"\"\"\n\n[problems.given]\ninner_diameter = \"5 cm\"\ninside = { fluid_temperature = \"300 degC\", h = \"65 W/(m^2*K)\" }\noutside = { fluid_temperature = \"25 degC\", h = \"20 W/(m^2*K)\" }\n\n[[problems.given.layers]]\nname = \"wool\"\nthickness = { from = \"2 cm\", to = \"6 cm\", step = \"5 mm\" }\nk = \"0.05 W/(m*K)\"\n\n[[problems.parts]]\nid = \"q\"\nfind = \"heat_rate_per_length\"\nunit = \"W/m\"\n\n[[problems.parts]]\nid = \"bare\"\nfind = \"heat_rate_per_length\"\nwith = { \"wool.thickness\" = \"0 cm\" }\n\n[[problems.parts]]\nid = \"saving\"\nformula = \"1 - parts.q / parts.bare\"\nunit = \"%\"\nprompt = \"What share of the heat does the wool save?\"\n','[]','2026-12-21T16:26:11.645056+00:00');
CREATE INDEX overrides_by_student ON overrides (set_id, student);
COMMIT;
