"""The LTI 1.3 tool: working from inside an LMS, which the standard calls a platform."""
