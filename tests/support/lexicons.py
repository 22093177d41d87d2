"""Small lexicons and mappings in a short notation, and what the evidence says of them."""

from ontomend_diagnoser.priors import Entry, Kind, Lexicon, weigh


def lexicon(name, text, **names):
    """From "Poster<Paper" (a parent), "Hand/Arm" (a part), "title:Paper", "wrote:Author>Paper"."""
    local = {}
    for item in text.split():
        if ":" in item:
            key, _, ends = item.partition(":")
            domains, arrow, ranges = ends.partition(">")
            kind = Kind.OBJECT_PROPERTY if arrow else Kind.DATA_PROPERTY
            local[key] = kind, [], [], domains.split("|"), [ranges]
        elif "/" in item:
            local[item.split("/")[0]] = Kind.CLASS, [], item.split("/")[1:], [], []
        else:
            local[item.split("<")[0]] = Kind.CLASS, item.split("<")[1:], [], [], []
    positions = [*local]
    entries = [
        Entry(
            f"{name}#{key}",
            kind,
            names.get(key, ()),
            *([positions.index(each) for each in keys if each] for keys in related),
        )
        for key, (kind, *related) in local.items()
    ]
    return Lexicon(name, entries)


def claim(text, left="a", right="b"):
    relation = next(each for each in "=<>" if each in text)
    source, target = text.split(relation)
    return f"{left}#{source}", f"{right}#{target}", relation


def claims(text):
    return [claim(each) for each in text.split()]


def refuted(lexicons, text):
    """The rule for each mapping that is refuted."""
    evidence = weigh(lexicons, claims(text))
    assert not evidence.silences
    found = evidence.refutations
    return {each: found[claim(each)].rule for each in text.split() if claim(each) in found}


def reason(lexicons, text):
    """For the last mapping."""
    return weigh(lexicons, claims(text)).refutations[claims(text)[-1]].reason


A = lexicon(
    "a",
    "Person Author<Person Chairman<Person Attendee<Person Document Paper<Document Slides<Document "
    "Event Trip<Event Banquet<Event WelcomeTalk<Event Review<Document Reviewer<Person "
    "title:Paper email:Person note: writtenBy:Review>Reviewer cites:Paper>Paper",
)
B = lexicon(
    "b",
    "Person PaperAuthor<Person Chair<Person Delegate<Person Document Paper<Document Poster<Paper "
    "Event Excursion<Event Hotel Room<Hotel WelcomeDesk<Hotel Review<Document Reviewer<Person "
    "Agent hasTitle:Paper email:Person|Hotel note:Hotel writtenBy:Poster>Hotel cites:Paper>Hotel "
    "reviewWrittenBy:Review>Reviewer",
)
BOTH = [A, B]
