//! What the words of a header or a label suggest.
//!
//! Lists are separated by spaces and have no accents. `word*` matches the start of a word, `*word`
//! its end, and `a+b` two words in a row. Chinese and Korean entries match anywhere.

use super::Role;
use crate::time::Unit;

/// Whole titles, best first.
const USUAL_NAMES: &str = "name taskname task operation operationname activity activityname step stepname workelement \
    element process station workstation node название наименование имя операция названиеоперации наименованиеоперации \
    задача названиезадачи работа этап шаг станция";
const USUAL_IDS: &str = "id taskid activityid operationid stepid opid op taskno tasknumber operationno operationnumber \
    opno opnumber stepno stepnumber code no nr number № # номер код ид №пп №операции номероперации кодоперации";
const USUAL_TIMES: &str = "time duration tasktime taskduration operationtime processingtime processtime activitytime \
    standardtime cycletime время длительность продолжительность времявыполнения времяоперации длительностьоперации \
    нормавремени";
const UNITS: &str = "unit units timeunit timeunits durationunit uom einheit unidad unidade unite satuan birim едизм \
    единица единицы единицаизмерения единицыизмерения 단위 单位";

const NAMES: &str = "name* task* operation* activit* step* element* process station* workstation node job* work stage \
    phase title label act ac nombre tarea* actividad* operacion* etapa elemento estacion proceso nome tarefa* \
    atividade* operacao estacao processo posto vorgang* aufgabe* taetigkeit tatigkeit aktivitat arbeits* bezeichnung \
    schritt nom tache* etape poste libelle designation nama kegiatan aktivitas aktifitas pekerjaan operasi elemen \
    proses stasiun tugas gorev* faaliyet* aktivite* islem* operasyon* istasyon* is ad adi isim назван* наименован* \
    операци* задач* работ* 작업 공정 활동 이름 업무 任务 工序 活动 工作 作业 名称 工位 工步 任務";
const IDS: &str = "id ids uid code no nr num number n sl sn seq sequence index idx wbs key ref symbol codigo cod numero \
    clave nummer psp kode nomor kod kodu sira номер код 번호 코드 순번 编号 序号 代号 代码 編號";
const DESCRIPTIONS: &str = "descri* desc note notes comment* remark* detail* beschreibung bemerkung* observac* keterangan \
    deskripsi uraian aciklama tanim* описание примечание комментарий 설명 내용 비고 描述 说明 内容 备注";
const TIMES: &str = "time times duration* dur du drtn work+content smv sam ct c+t t te tiempo* duracion tempo* duracao *dauer *zeit *zeiten \
    temps duree durata waktu durasi lama sure suresi zaman* tijd duur czas время времени длительн* продолжительн* 시간 기간 \
    소요 时间 工时 工期 时长 历时 時間 工時";
/// Words that leave a time the plain one.
const PLAIN: &str = "standard std normal original orig planned plan expected estimated estimate est baseline process* proc \
    cycle service execution exec run mean average avg value in of the per piece pc de da do del en em estandar padrao \
    ciclo estimad* esperad* baku siklus standar* cevrim normale bearbeitungszeit vorgabezeit в";
/// A duration of the task, but not the one to plan with.
const SPECIAL: &str = "crash* total actual remaining observed basic minimum maximum optimis* pessimis* pesimis* reduced \
    expedited acelerad* intensiv* real manual auto* machine walk* effective 赶工 实际";
/// Beside a word for time, these tell how long a task takes, though they look unrelated.
const SPENT: &str = "production+time de+produccion de+producao de+production stuckzeit pro+stuck to+complete to+finish \
    target+dur* target+drtn sec+pcs min+pcs with+allowance* including+allowance*";
/// These may stand for the time in a table that has no other.
const STAND_INS: &str = "lead+time throughput+time takt* weight";
const UNRELATED: &str = "cost* price budget start* finish* end ends begin* date* deadline due es ef ls lf est+start eft lst \
    lft early earliest late latest slack float tf ff critical priority resource* percent* complete* progress status \
    weight* rank rpw takt idle wait* lead queue cumul* variance var rating allowance* efficiency utili* yield scrap \
    quantity qty demand skill zone side x y costo* coste custo* inicio fin fim termino fecha holgura folga recurso* \
    *kosten anfang* ende *puffer* taktzeit wartezeit ressource* cout debut marge biaya mulai selesai tanggal bobot \
    acumul* ocios* kumul* menganggur leerzeit temps+mort bos+sure baslama 유휴 누적 空闲 累计 \
    maliyet baslangic bitis стоимость начало окончание дата 비용 시작 종료 완료 여유 成本 费用 开始 结束 完成 资源 节拍 时差";
const PREDECESSORS: &str = "pred preds pre pr prec prede* precede* precedi* prereq* prev* prior after depend* deps dep \
    follows requires required+task* parent* upstream blocked+by needs antecede* anterior* anterieur* \
    requisito* prerre* prealable* vorganger* vorgaenger* voraussetzung* abhang* *dahulu* *dahului sebelum* prasyarat \
    oncul* onceki onceli* предшеств* предыдущ* после зависит* 선행 이전 紧前 前置 先行 前序 前驱 依赖 緊前";
const SUCCESSORS: &str = "succ* suc suces* next followed+by follower* following precedes dependents downstream blocks feeds \
    siguiente* posterior* seguinte* nachfolger* suivant* pengikut penerus sesudah* berikut* ardil* sonraki последоват* \
    последующ* следующ* 후행 후속 다음 紧后 后续 后置 后继 緊後";
/// Said of the row's own task or of those listed, these mean opposite things.
const EITHER_WAY: &str = "must+precede must+follow precede+a relacion* relacao";
const LINKS: &str = "before link* relation* dependent connection*";
const FROM: &str =
    "from source src i tail origin start+node start+event desde origen origem von dari 시점 起点";
const TO: &str = "to target dst dest* j head end+node end+event hasta nach vers ke 종점 终点";
const EVENTS: &str =
    "node event nodo evento suceso *knoten *ereignis noeud sommet simpul dugum 노드 节点 事件";
const LAGS: &str = "lag lags desfase retardo latencia zeitabstand decalage jeda gecikme лаг задержка 지연 延隔 滞后";
const SETUPS: &str = "setup* set+up changeover* change+over rust* ruest* preparac* reglage persiapan hazirlik наладк* \
    переналадк* подготовка 준비 셋업 准备 换模 换线";
const MANY_MACHINES: &str = "machines servers of+stations of+workstations parallel* maquinas maschinen станки станков машины машин 대수 台数 机器数 设备数 설비수";
const MACHINES: &str =
    "machine server m+c mc maquina maschine* mesin makine makina tezgah 설비 기계 机器 设备";
const WHICH_MACHINE: &str =
    "machine+number machine+num maschinen+nr numero+de+maquina numero+da+maquina numero+de+machine";
const COUNTS: &str = "num number count qty quantity nb n no+of nr+of nos cantidad numero quantidade qtd anzahl* nombre+de \
    jumlah sayi* adet* adedi число количество кол 수량 개수 数量 个数";
const PEOPLE: &str = "operator* worker* people persons staff crew manpower headcount labor labour employees capacity \
    operario* operador* trabajador* personas pessoas mitarbeiter* werker personen operateur* ouvrier* pekerja orang \
    tenaga isci* kisi рабочи* человек 인원 작업자 人数 人员 工人";
const RATES: &str = "output throughput uph pph pcs pieces per+hour per+hr rate capacity target produc* piezas pecas stuck* \
    leistung kapasit* cadence выработка 생산량 产能 产量";
const OPTIMISTIC: &str = "optimis* otimis* optimal+time best+case iyimser оптимист* 낙관 乐观";
const LIKELY: &str =
    "likely probable provavel wahrscheinlich* realis* mungkin olasi вероятн* 최빈 最可能";
const PESSIMISTIC: &str = "pessimis* pesimis* worst+case kotumser пессимист* 비관 悲观";
const DEVIATIONS: &str = "sd stdev stddev std+dev* sigma deviation* desviacion desvio standardabweichung ecart deviasi sapma* \
    отклонение 편차 标准差";
const READINGS: &str = "reading* obs observ* trial* lap run sample* measure* cycle t time lectura* medi* messung* mesure* \
    pengamatan olcum* замер* 측정 测量 观测";
const LEVELS: &str = "outline* level gliederungsebene ebene nivel niveau уровень 수준 级别 层级";
const TOTALS: &str = "total totals subtotal* sub+total totale totaux gesamt* zwischensumme insgesamt jumlah toplam* итого \
    всего σ 총+작업시간 총+소요시간 총시간 总时间 总工时 总工期 共计 합계 총계 소계 合计 总计 小计 合計 總計";
/// A step may well be called one of these, so its time has to show it.
const SUMS: &str = "sum summe suma soma somme сумма average mean max maximum min minimum promedio media moyenne \
    mittelwert durchschnitt rata+rata ortalama 평균 平均";
const FIGURES: &str = "takt* tact demand* efficiency available bottleneck throughput makespan target cycle lead work+content \
    nachfrage eficiencia efisiensi ciclo siklus cevrim zykluszeit такт* 택트 사이클타임 节拍";
const FILLER: &str = "grand sub line section overall project daily required theoretical content number stations keseluruhan \
    genel ara general geral";

/// Whether any of `words` is in `list`.
fn has(words: &[String], list: &str) -> bool {
    list.split(' ')
        .any(|entry| (0..words.len()).any(|at| matches_at(entry, &words[at..])))
}

fn matches_at(entry: &str, words: &[String]) -> bool {
    let Some(word) = words.first() else {
        return false;
    };
    if let Some((first, rest)) = entry.split_once('+') {
        return word == first && matches_at(rest, &words[1..]);
    }
    let stem = entry.trim_matches('*');
    match (entry.starts_with('*'), entry.ends_with('*')) {
        _ if stem.starts_with(is_ideograph) => word.contains(stem),
        (true, true) => word.contains(stem),
        (true, false) => word.ends_with(stem),
        (false, true) => word.starts_with(stem),
        (false, false) => word == stem,
    }
}

fn is_ideograph(c: char) -> bool {
    c >= '\u{2e80}'
}

/// In lower case and without accents. `durationSec2` is three words.
fn words(text: &str) -> Vec<String> {
    let (mut words, mut previous) = (Vec::<String>::new(), ' ');
    for c in text.chars().take(200) {
        let is_new = !previous.is_alphanumeric()
            || (previous.is_lowercase() && c.is_uppercase())
            || previous.is_ascii_digit() != c.is_ascii_digit();
        if c.is_alphanumeric() {
            words.extend(is_new.then(String::new));
            let plain = deunicode::deunicode_char(c).filter(|_| c < '\u{250}');
            words.last_mut().into_iter().for_each(|word| {
                *word += &plain.map_or(c.to_string(), str::to_owned).to_lowercase()
            });
        }
        previous = c;
    }
    words
}

/// `Time (min)`, `time [s]`, `Время, мин` and `time_s` as a title and what may be a unit.
pub fn split_unit(header: &str) -> (&str, Option<&str>) {
    if let Some((title, rest)) = header.split_once(['(', '[', '（']) {
        return (
            title,
            rest.split([')', ']', '）'])
                .next()
                .map(str::trim)
                .filter(|unit| !unit.is_empty()),
        );
    }
    match header.rsplit_once([',', ' ', '_', '/', '\n']) {
        Some((title, unit)) if Unit::named(unit).is_some() && !title.ends_with(" per") => (
            title.trim_end_matches(" in").trim_end_matches(" в"),
            Some(unit),
        ),
        _ => header
            .split_once(',')
            .map_or((header, None), |(title, unit)| (title, Some(unit.trim()))),
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    /// The role, and how far the title is from the usual one for it: 0 is the nearest.
    Role(Role, usize),
    /// Links, with no word on their direction.
    Links,
    From,
    To,
    /// People, or anything else that may or may not work side by side.
    People,
    Unrelated,
    Unknown,
}

/// The ranks of a name column.
pub const USUAL_ID: usize = 100;
pub const OTHER_NAME: usize = 200;
pub const OTHER_ID: usize = 300;

#[derive(Debug, Clone)]
pub struct Title {
    pub text: String,
    pub meaning: Meaning,
    words: Vec<String>,
}

impl Title {
    pub fn of(text: &str) -> Self {
        let words = words(text);
        let meaning = if (1..200).contains(&text.len()) {
            meaning(text, &words)
        } else {
            Meaning::Unknown
        };
        Self {
            text: text.to_owned(),
            meaning,
            words,
        }
    }

    pub fn role(&self) -> Option<Role> {
        if let Meaning::Role(role, _) = self.meaning {
            Some(role)
        } else {
            None
        }
    }

    /// The unit of time that it names, or else whatever it has in brackets.
    pub fn unit(&self) -> Option<String> {
        let stated = split_unit(&self.text).1;
        let among_words = || {
            // One letter may be anything, and `Min time` is a minimum.
            let is_minimum = |at: usize| at == 0 && self.words.len() > 1 && self.words[0] == "min";
            let named = (0..self.words.len())
                .rev()
                .filter(|&at| self.words[at].len() > 1 && !is_minimum(at));
            named
                .filter(|&at| !matches!(self.words[at].as_str(), "us" | "tag"))
                .find_map(|at| Unit::named(&self.words[at]))
        };
        let implied = || has(&self.words, "smv sam").then_some(Unit::Minute);
        let known = stated
            .and_then(Unit::named)
            .or_else(among_words)
            .or_else(implied);
        known
            .map(Unit::symbol)
            .or(stated.filter(|_| self.words.len() > 1 || self.role().is_some()))
            .map(str::to_owned)
    }

    pub fn is_of_rate(&self) -> bool {
        has(&self.words, RATES)
    }

    pub fn may_stand_for_time(&self) -> bool {
        has(&self.words, STAND_INS) && !has(&self.words, "positional kg g lb lbs")
    }

    /// As `from_time` and `to_time` are.
    pub fn is_of_one_end(&self) -> bool {
        self.words.first().is_some_and(|first| {
            ["from", "to", "src", "dst", "pred", "succ"].contains(&first.as_str())
        })
    }

    pub fn is_of_outlet(&self) -> bool {
        has(&self.words, "after behind out output downstream next")
    }

    pub fn is_of_outline(&self) -> bool {
        has(&self.words, "outline* wbs gliederung* esquema hierarchique")
    }

    /// Whether planning programs head a column so. Their day is a working day.
    pub fn is_of_project_plan(&self) -> bool {
        has(
            &self.words,
            "outline* wbs start finish resource+names task+name task+mode",
        )
    }

    /// Whether it is one of a numbered series, as `Predecessor 2` is.
    pub fn is_numbered(&self) -> bool {
        self.words
            .last()
            .is_some_and(|word| word.bytes().all(|byte| byte.is_ascii_digit()))
    }
}

fn meaning(text: &str, words: &[String]) -> Meaning {
    let bare = split_unit(text).0;
    let whole: String = bare
        .chars()
        .filter(|&c| c.is_alphanumeric() || c == '№')
        .flat_map(char::to_lowercase)
        .collect();
    let whole = if text == "#" { text } else { &whole };
    let position = |list: &str| list.split(' ').position(|usual| usual == whole);
    let has = |list| has(words, list);
    let is_only = |list| {
        self::has(&self::words(bare), list)
            && self::words(bare).len() <= if bare.contains([' ', '_']) { 2 } else { 1 }
    };
    let is_count = has(COUNTS) || text.starts_with('#') || text.ends_with('#');
    let is_unit = |word: &String| word.len() > 2 && word != "tag" && Unit::named(word).is_some();
    let (is_of_time, role) = (has(TIMES) || words.iter().any(is_unit), |role| {
        Meaning::Role(role, 0)
    });
    match () {
        _ if let Some(rank) = position(USUAL_NAMES) => Meaning::Role(Role::Name, rank),
        _ if let Some(rank) = position(USUAL_IDS) => Meaning::Role(Role::Name, USUAL_ID + rank),
        _ if position(USUAL_TIMES).is_some() => role(Role::Time),
        _ if position(UNITS).is_some() => role(Role::Unit),
        _ if has(LAGS) && !has(PREDECESSORS) || is_only(LAGS) => role(Role::Lag),
        _ if has("cost* costo* custo* *kosten biaya date*") => Meaning::Unrelated,
        _ if has(SETUPS) => role(Role::Setup),
        _ if has("mtbf mttf between+failures") => role(Role::Mtbf),
        _ if has("mttr to+repair repair+time") => role(Role::Mttr),
        _ if has(DEVIATIONS) => role(Role::Sd),
        _ if has(OPTIMISTIC) => role(Role::Optimistic),
        _ if has(PESSIMISTIC) => role(Role::Pessimistic),
        _ if has(LIKELY) => role(Role::Likely),
        _ if has(
            "buffer* queue+size queue+capacity pufferplatze tampon pulmon буфер* 버퍼 缓冲",
        ) && !has(TIMES)
            && !words.iter().any(is_unit) =>
        {
            role(Role::Buffer)
        }
        _ if has("stock pallets initial+wip anfangsbestand задел* 재고 库存")
            && !has(TIMES)
            && !has("raw code no id") =>
        {
            role(Role::Stock)
        }
        _ if matches!(&self::words(bare)[..], [.., _, last] if last.parse::<u8>().is_ok())
            && has(READINGS)
            && !has("model product variant") =>
        {
            role(Role::Reading)
        }
        _ if (has(PREDECESSORS) || has(SUCCESSORS))
            && has("count no+of number+of num nb anzahl* jumlah type* tipo rate") =>
        {
            Meaning::Unrelated
        }
        _ if has(EITHER_WAY) || whole == "following" => Meaning::Links,
        _ if has(SUCCESSORS) && !has("success") => role(Role::Successors),
        _ if has(LINKS) && !has("dependent+on type*") => Meaning::Links,
        _ if has(PREDECESSORS) && !has("predict* precision pre+process*") && !has(TIMES) => {
            role(Role::Predecessors)
        }
        _ if has(EVENTS) && has("initial inicial inicio anfang* awal baslangic 시작 开始 起始") => {
            Meaning::From
        }
        _ if has(EVENTS)
            && has("final fin fim terminal finish end* akhir bitis 종료 结束 终止") =>
        {
            Meaning::To
        }
        _ if is_only(FROM) && !has(TIMES) => Meaning::From,
        _ if is_only(TO) && !has(TIMES) && !has("destroy*") => Meaning::To,
        _ if has(PEOPLE) && !has(TIMES) && !has("name* id") && !has(MANY_MACHINES) => {
            Meaning::People
        }
        _ if has(WHICH_MACHINE) => Meaning::Unknown,
        _ if has(MANY_MACHINES) && !has(TIMES)
            || has(MACHINES) && is_count && !text.ends_with('#') =>
        {
            role(Role::Machines)
        }
        _ if (has(UNRELATED) || has(RATES)) && !(is_of_time && has(SPENT)) => Meaning::Unrelated,
        _ if is_of_time => {
            let is_plain = |word: &String| {
                let word = std::slice::from_ref(word);
                [TIMES, PLAIN, NAMES, "c"]
                    .iter()
                    .any(|list| self::has(word, list))
                    || Unit::named(&word[0]).is_some()
            };
            let rank = match () {
                _ if has(SPECIAL)
                    || matches!(words.first().map(String::as_str), Some("min" | "max"))
                        && words.len() > 1 =>
                {
                    4
                }
                _ if has("smv sam standar* std estandar padrao baku expected 표준 标准") => 1,
                _ if words.iter().all(is_plain) => 2,
                _ => 3,
            };
            Meaning::Role(Role::Time, rank)
        }
        _ if has(LEVELS) && !has("skill") => role(Role::Level),
        _ if has(DESCRIPTIONS) => role(Role::Description),
        _ if has("type* category group") || has(MACHINES) => Meaning::Unknown,
        _ if has(IDS) || text.ends_with('#') => Meaning::Role(Role::Name, OTHER_ID),
        _ if has(NAMES) => Meaning::Role(Role::Name, OTHER_NAME),
        _ => Meaning::Unknown,
    }
}

/// What a row's label says about it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Label {
    Task,
    /// A sum, if its time agrees.
    MaybeSum,
    /// A total, or a figure about the whole line.
    Figure,
    Takt,
}

impl Label {
    pub fn of(text: &str) -> Self {
        // Most labels are names, and this spares them the lists.
        const STEMS: &str = "tot sum som gesam jumlah toplam ито все сум aver mean max min tak tac так dem effi efic avail \
            bottle through makes target cycl cicl lead content nachfr sikl evrim zykl σ prom dia moy mitt durch rata ortal";
        let lower = text[..text.floor_char_boundary(100)].to_lowercase();
        if !lower.contains(is_ideograph) && !STEMS.split(' ').any(|stem| lower.contains(stem)) {
            return Self::Task;
        }
        let words = words(split_unit(text).0);
        let is_known = |word: &String| {
            let lists = [TOTALS, SUMS, FIGURES, FILLER, TIMES, PLAIN, NAMES, RATES];
            let is_short = !word.starts_with(is_ideograph) || word.chars().count() <= 5;
            is_short
                && lists
                    .iter()
                    .any(|list| has(std::slice::from_ref(word), list))
                || word.chars().count() == 1
                || word.starts_with(|c: char| c.is_ascii_digit())
                || Unit::named(word).is_some()
        };
        let is_alone =
            matches!(&words[..], [word] if ["cycle", "lead", "target"].contains(&word.as_str()));
        match words.iter().all(is_known) && !is_alone {
            true if has(&words, "takt* tact такт* 택트 节拍")
                || (has(&words, "cycle+time") && !has(&words, TOTALS)) =>
            {
                Self::Takt
            }
            true if has(&words, TOTALS)
                || (has(&words, FIGURES)
                    && (has(&words, TIMES) || !has(&words, "cycle lead target"))) =>
            {
                Self::Figure
            }
            _ if has(&words, TOTALS) || has(&words, SUMS) => Self::MaybeSum,
            _ => Self::Task,
        }
    }
}

/// Whether a label has any word of a figure about the line.
pub fn sounds_like_figure(label: &str) -> bool {
    let words = words(label);
    let more = "number+of no+of critical+path ruta+critica index per+day stations workstations balance+delay";
    [TOTALS, FIGURES, TIMES, more]
        .iter()
        .any(|list| has(&words, list))
        && words.iter().all(|word| word.len() > 1)
}

/// Whether a cell of links says that there are none.
pub fn is_no_link(text: &str) -> bool {
    const WORDS: &str = "0 0.0 -1 x / \\ _ * . ∅ no n.a. n.a start begin end finish root inicio início fin fim ninguna ninguno \
        nenhum nenhuma keine keiner kein aucun aucune néant yok tidak tidakada mulai 없음 无 無";
    let text: String = text
        .chars()
        .take(20)
        .filter(|c| !c.is_whitespace() && !"[](){}'\"".contains(*c))
        .collect();
    let text = text.to_lowercase();
    text.chars().all(|c| matches!(c, '-' | '–' | '—' | '−'))
        || text == "none"
        || WORDS.split(' ').any(|word| word == text)
}

/// Whether a task of this name only marks a moment.
pub fn is_milestone(name: &str) -> bool {
    has(
        &words(name),
        "start begin end finish milestone dummy inicio fin fim anfang ende debut mulai selesai 시작 종료 开始 结束",
    )
}
