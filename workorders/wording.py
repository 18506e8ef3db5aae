from portal.core.wording import long_datetime as moment_in_words  # noqa: F401
