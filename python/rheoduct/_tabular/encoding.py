"""From the bytes of a text file to its text."""

import codecs
import re

from .headings import SYMBOL, Vocabulary
from .limits import TableError

_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_CONTROLS = bytes([*range(9), *range(14, 32)])
_NOT_TEXT = (
    "this is neither text nor an xlsx, xls or ods workbook; save it as CSV"
    ", or name its encoding with encoding="
)
# Most files have only a name or a unit outside ASCII, and charset-normalizer garbles about half of
# such short names. So these are tried in turn, and it decides only among the other scripts.
_CODE_PAGES = (
    "cp1252",
    "cp1250",
    "cp1251",
    "cp949",
    "gb18030",
    "cp932",
    "cp1254",
    "mac_roman",
    "cp850",
    "cp866",
    "latin-1",
)
# The accented letters of one language each.
_ALPHABETS = [
    *("äöüß", "éèêàçâîôûùëïœ", "áéíóúñü", "ãõáéíóúâêôçà", "àèéìòù", "åäöé", "æøåé", "éëïö"),
    *("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž", "çğıöşü"),
]
# Where western languages do not put their accents, as they seem to when the text is not theirs.
_MISPLACED = re.compile(
    r"[ìò]\w|\b[ñìòãùèê](?!tre)|(?<!ff)è(?![^\Waeiouy]{1,2}e|s\b)|(?<!o)ù\w|õ(?!e)|ã(?![oes]|\b)"
    r"|[æû]\b|ê(?![tmncvlp]|s\b|\b)|ç(?![aouãõ])|ï(?<![aeou]ï)|œ(?![ui])"
)
_FREQUENT_HANGUL = (
    "가각간갈감강개거건검것게겔겨격결경계고곡골공과관광교구국군굴규균그극근글금급기김까깨꿀나난날남내"
    "냉너넘네년노녹농높뇨누느는능니다단달담당대더던데도독동돼된될두드들등디때또라락란람래램량러런럼"
    "레렌려력련렬로록론롤료루류륨률르른를름리린릴림립링마막만말맑망매머먼메멘며면명모목몰무묵문물미"
    "민밀및바박반발밤방배백버번범법베벤변별병보복본봉부분불브블비빈빠사산살삼상새색샘생샴서석선설섬"
    "성세센셀션소속손솔송수숙순술쉬슈스슬습승시식신실심쌀아악안알암압앙애액야약양어언얼업없에엑엔엘"
    "여역연열염영예오온올옵와완왕외요용우운울움원월위유육윤율으은을음응의이인일임입있잉자작잔잠장재"
    "저적전절점접정제젤져조족존종좋주죽준중즈즙증지직진질집짜차착참창채책처천철첨첩청체쳐초촉총최추"
    "축출충측층치칠침카칼캐커컨케코콘콜콩크클키킬타탁탄탈탕태터테텍토톤통투트특틀티틴틸파판퍼페펌편"
    "평폐포폭폴표푸품풀프플피필하학한할함합항해핵행향허험헤혁현혈형호혼홍화확환활황회효후휘흐흙희히"
)
# Those of numbers, materials and laboratory work.
_FREQUENT_IDEOGRAPHS = (
    "一二三四五六七八九十第号次组批个新旧大中小上下前后高低冷热常温度压力时间日月年样品本试验测实对比照"
    "空白标准配方加入含无不未原基纯混合化学工业生物产材料质量浓稀粘黏剪切流变动曲线速率应水油液体溶剂胶"
    "凝浆泥乳膏霜粉末土石砂灰煤矿盐酸碱糖醇酯醚胺酰烯丙乙甲苯聚树脂纤维素淀蛋奶酱蜜果汁米面食豆茶血清硅"
    "碳钙钠钾锂铁铝铜银氧氯氢硫磷纳钻井裂采沥青涂漆墨洗发牙润滑悬浮分散增稠减阻交联改性老正负极电池黄红"
    "黑绿蓝海藻瓜尔卡波膨甘明羧羟的和与型级"
)
_OTHER_SCRIPTS = ("Greek", "Hebrew", "Arabic", "Thai")
# Signs where they belong: 20°C, Pa·s, m², ‘so’.
_SIGN = re.compile(
    r"(?<=[mR/¯-])[¹²³](?![^\W\d])|(?<![^\W\dnN])[°º](?=[CFСK\W\d])|µ(?=[A-Za-z])|(?<=[aаN])·"
    r"|(?<![^\W\d])[±×–—‘“„«№€§\xa0℃]|[’”»®™‰](?![^\W\da-z])"
)
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\x1a\x0c]")


def decode(data: bytes, encoding: str | None, vocabulary: Vocabulary) -> str:
    """The file's text, with plain line ends."""
    encoding = encoding or _unicode_encoding(data)
    if encoding is None and len(data[:4096].translate(None, _CONTROLS)) < 0.95 * len(data[:4096]):
        raise TableError(_NOT_TEXT)
    encoding = encoding or _code_page(data, vocabulary)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise ValueError(f"encoding must name a text codec, got {encoding!r}") from None
    except UnicodeError as error:
        raise TableError(
            f"the text is not valid {encoding} ({error}); name its encoding with encoding="
        ) from None
    text = text.rstrip("\0")
    if text.count("\0") > 1 + len(text) / 100:
        raise TableError(_NOT_TEXT)
    return (
        _INVISIBLE.sub("", text).replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    )


def _unicode_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    head = data.rstrip(b"\0")[:4096]
    for start, encoding in [(1, "utf-16-le"), (0, "utf-16-be")]:
        if head[start::2].count(0) > len(head) / 4:
            return encoding
    try:
        data.decode("utf-8")
    except UnicodeError:
        return None
    return "utf-8"


def _code_page(data: bytes, vocabulary: Vocabulary) -> str:
    """The code page in which most headings and units make sense, and fewest words do not."""
    from charset_normalizer import from_bytes

    sample = b"\n".join([line[:1000] for line in data.splitlines() if not line.isascii()][:50])

    def merit(encoding: str) -> tuple[int, int]:
        try:
            text = sample.decode(encoding)
        except UnicodeError:
            return -1, 0
        cells = re.split(r'[\t;|,\n"]| {2,}', text)[:500]
        units = [vocabulary.split(f"x {cell}")[1] for cell in cells]
        known = sum(len(unit) > 1 and bool(vocabulary.units(unit)) for unit in units)
        known += sum(vocabulary.read(cell).match > SYMBOL for cell in cells)
        words = re.findall(
            r"[a-zA-Z]*[^\x00-\x7f][^\x00-@\[-`{-\x7f]*", _SIGN.sub(" ", text[:5000])
        )
        return known, -sum(_oddness(word, encoding) for word in words)

    best, guess = max(_CODE_PAGES, key=merit), from_bytes(sample).best()
    is_sure = guess and guess.coherence > 0.5 and guess.language in _OTHER_SCRIPTS
    return (
        guess.encoding if guess and is_sure and merit(guess.encoding)[0] >= merit(best)[0] else best
    )


def _oddness(word: str, encoding: str) -> int:
    """Nothing for a usual word of that code page, a little for a rare one, and much for no word."""
    lower = word.lower()
    foreign = [letter for letter in lower if not letter.isascii()]
    if encoding in ("cp949", "gb18030", "cp932"):
        is_split = re.search(r"[^\x00-\x7f][a-z]|[a-z][^\x00-\x7f]", word)
        return sum(map(_rarity, foreign)) + 5 * bool(is_split)
    if re.fullmatch("(?![ьъый])[а-яёіїєґ]+", lower) and (word.isupper() or word[1:] == lower[1:]):
        return 2 * word.isupper() + 2 * (len(word) < 3) + (not re.search("[аеёиоуыэюяії]", lower))
    is_latin = (len(foreign) < len(word) or len(word) == 1) and not _MISPLACED.search(lower)
    is_cased = word.isupper() or word[1:] == lower[1:]
    in_one_language = any({*foreign} <= {*alphabet} for alphabet in _ALPHABETS)
    return 0 if is_latin and is_cased and in_one_language else 4 * len(foreign)


def _rarity(letter: str) -> int:
    if letter in _FREQUENT_HANGUL or letter in _FREQUENT_IDEOGRAPHS or "ぁ" <= letter <= "ー":
        return 0
    # The national standards list the characters in common use first.
    chinese, japanese = (letter.encode(each, "replace")[0] for each in ("gb2312", "shift_jis"))
    return 2 if 0xB0 <= chinese <= 0xD7 or 0x88 <= japanese <= 0x98 else 5
