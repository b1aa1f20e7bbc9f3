"""What the macros need to read a liquid's abbreviation without the parser."""

from schemas.base import Table, column


class Abbreviations(Table):
    """One usual way to write an ion, or a whole salt."""

    part: str = column("What it stands for.", isin=["cation", "anion", "salt"])
    spelling: str = column("The abbreviation or name, without brackets or charge.")
    smiles: str = column("As in `liquids`; null if the spelling is ambiguous.", nullable=True)

    class Config:
        name = "abbreviations"
        unique = ("part", "spelling")
