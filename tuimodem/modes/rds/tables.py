"""The character set of RDS, and the names of its programme types."""

_UPPER_HALF = (
    "áàéèíìóòúùÑÇŞß¡Ĳ" "âäêëîïôöûüñçşğıĳ" "ªα©‰Ğěňőπ€£$←↑→↓" "º¹²³±İńűµ¿÷°¼½¾§"
    "ÁÀÉÈÍÌÓÒÚÙŘČŠŽÐĿ" "ÂÄÊËÎÏÔÖÛÜřčšžđŀ" "ÃÅÆŒŷÝÕØÞŊŔĆŚŹŦð" "ãåæœŵýõøþŋŕćśźŧ "
)  # fmt: skip
# The standard's lower half differs from ASCII in four signs, but stations mean the ASCII ones.
CHARACTERS = " " * 32 + bytes(range(32, 127)).decode() + " " + _UPPER_HALF

RDS_TYPES = (
    "None", "News", "Current affairs", "Information", "Sport", "Education", "Drama", "Culture",
    "Science", "Varied", "Pop music", "Rock music", "Easy listening", "Light classical",
    "Serious classical", "Other music", "Weather", "Finance", "Children's programmes",
    "Social affairs", "Religion", "Phone-in", "Travel", "Leisure", "Jazz music", "Country music",
    "National music", "Oldies music", "Folk music", "Documentary", "Alarm test", "Alarm",
)  # fmt: skip
RBDS_TYPES = (
    "None", "News", "Information", "Sports", "Talk", "Rock", "Classic rock", "Adult hits",
    "Soft rock", "Top 40", "Country", "Oldies", "Soft", "Nostalgia", "Jazz", "Classical",
    "Rhythm and blues", "Soft rhythm and blues", "Foreign language", "Religious music",
    "Religious talk", "Personality", "Public", "College", "Spanish talk", "Spanish music",
    "Hip hop", "Unassigned", "Unassigned", "Weather", "Emergency test", "Emergency",
)  # fmt: skip
