"""When two spellings name one pulsar."""


def name_key(name: str) -> str:
    """Return what the spellings of one name share: "PSR J0740+6620" and "0740+6620" are one."""
    key = "".join(name.casefold().replace("−", "-").replace("–", "-").split()).removeprefix("psr")
    return key[1:] if key[:1] in {"j", "b"} and key[1:2].isdigit() else key
