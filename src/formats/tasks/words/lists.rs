//! The words that we know, in ten languages.
//!
//! The entries of a list are separated by spaces, and are in lower case without accents.
//! `word*` matches the start of a word, `*word` its end, and `a+b` two words in a row.
//! Chinese and Korean entries match anywhere in a word.

// Whole titles, written without spaces. The first of a list is the most usual.

/// The usual titles of a column of names.
pub const USUAL_NAMES: &str = "name taskname task operation operationname activity activityname step stepname workelement \
    element process station workstation node название наименование имя операция названиеоперации наименованиеоперации \
    задача названиезадачи работа этап шаг станция";
/// The usual titles of a column of ids.
pub const USUAL_IDS: &str = "id taskid activityid operationid stepid opid op taskno tasknumber operationno operationnumber \
    opno opnumber stepno stepnumber code no nr number № # номер код ид №пп №операции номероперации кодоперации";
/// The usual titles of a column of times.
pub const USUAL_TIMES: &str = "time duration tasktime taskduration operationtime processingtime processtime activitytime \
    standardtime cycletime время длительность продолжительность времявыполнения времяоперации длительностьоперации \
    нормавремени";
/// The titles of a column that gives each row's unit.
pub const UNITS: &str = "unit units timeunit timeunits durationunit uom einheit unidad unidade unite satuan birim едизм \
    единица единицы единицаизмерения единицыизмерения 단위 单位";
/// The titles of a column that says whether a task is switched on.
pub const ACTIVE: &str = "active aktiv activo activa ativo ativa actif aktif etkin активная активна активный 활성 活动的";

// Words in the title of a column that names the rows.

/// Words for a task or its name.
pub const NAMES: &str = "name* task* operation* activit* step* element* process station* workstation node job* work stage \
    phase title label act ac nombre tarea* actividad* operacion* etapa elemento estacion proceso nome tarefa* \
    atividade* operacao estacao processo posto vorgang* aufgabe* taetigkeit tatigkeit aktivitat arbeits* bezeichnung \
    schritt nom tache* etape poste libelle designation nama kegiatan aktivitas aktifitas pekerjaan operasi elemen \
    proses stasiun tugas gorev* faaliyet* aktivite* islem* operasyon* istasyon* is ad adi isim назван* наименован* \
    операци* задач* работ* 작업 공정 활동 이름 업무 任务 工序 活动 工作 作业 名称 工位 工步 任務";
/// Words for an id.
pub const IDS: &str = "id ids uid code no nr num number n sl sn seq sequence index idx wbs key ref symbol codigo cod numero \
    clave nummer psp kode nomor kod kodu sira номер код 번호 코드 순번 编号 序号 代号 代码 編號";
/// Words for a description.
pub const DESCRIPTIONS: &str = "descri* desc note notes comment* remark* detail* beschreibung bemerkung* observac* keterangan \
    deskripsi uraian aciklama tanim* описание примечание комментарий 설명 내용 비고 描述 说明 内容 备注";

// Words in the title of a column of times.

/// Words for a time.
pub const TIMES: &str = "time times duration* dur du drtn work+content smv sam ct c+t t te tiempo* duracion tempo* duracao *dauer *zeit *zeiten \
    temps duree durata waktu durasi lama sure suresi zaman* tijd duur czas время времени длительн* продолжительн* 시간 기간 \
    소요 时间 工时 工期 时长 历时 時間 工時";
/// Words that mark a time as the standard one, which is the one to plan with.
pub const STANDARD: &str = "smv sam standar* std estandar padrao baku expected 표준 标准";
/// Words that do not change which time is meant, as in `Planned time per piece`.
pub const PLAIN: &str = "standard std normal original orig planned plan expected estimated estimate est baseline process* proc \
    cycle service execution exec run mean average avg value in of the per piece pc de da do del en em estandar padrao \
    ciclo estimad* esperad* baku siklus standar* cevrim normale bearbeitungszeit vorgabezeit в";
/// Words for a time of the task that is not the one to plan with, as in `Crash time`.
pub const SPECIAL: &str = "crash* total actual remaining observed basic minimum maximum optimis* pessimis* pesimis* reduced \
    expedited acelerad* intensiv* real manual auto* machine walk* effective 赶工 实际";
/// Phrases that tell how long a task takes, although one of their words is in `UNRELATED` or `RATES`.
pub const SPENT: &str = "production+time de+produccion de+producao de+production stuckzeit pro+stuck to+complete to+finish \
    target+dur* target+drtn sec+pcs min+pcs with+allowance* including+allowance*";
/// Words for a figure that may stand for the time in a table that has no other.
pub const STAND_INS: &str = "lead+time throughput+time takt* weight";
/// German words for a time. Beside them `Std` means hours; anywhere else it means standard.
pub const GERMAN_TIMES: &str = "*zeit *zeiten *dauer *aufwand arbeit";
/// Words for a set-up time.
pub const SETUPS: &str = "setup* set+up changeover* change+over c+o rust* ruest* preparac* reglage persiapan hazirlik наладк* \
    переналадк* подготовка 준비 셋업 准备 换模 换线";
/// Words for the shortest of three estimates.
pub const OPTIMISTIC: &str = "optimis* otimis* optimal+time best+case iyimser оптимист* 낙관 乐观";
/// Words for the middle one of three estimates.
pub const LIKELY: &str =
    "likely probable provavel wahrscheinlich* realis* mungkin olasi вероятн* 최빈 最可能";
/// Words for the longest of three estimates.
pub const PESSIMISTIC: &str = "pessimis* pesimis* worst+case kotumser пессимист* 비관 悲观";
/// Words for a standard deviation.
pub const DEVIATIONS: &str = "sd stdev stddev std+dev* sigma deviation* desviacion desvio standardabweichung ecart+type deviasi sapma* \
    отклонение 편차 标准差";
/// Words for a stopwatch reading. The title must also end in a number.
pub const READINGS: &str = "reading* obs observ* trial* lap run sample* measure* cycle t time lectura* medi* messung* mesure* \
    pengamatan olcum* замер* 측정 测量 观测";
/// Words for the mean time between failures.
pub const MTBF: &str = "mtbf mttf between+failures";
/// Words for the mean time to repair.
pub const MTTR: &str = "mttr to+repair repair+time";

// Words in the title of a column of links.

/// Words for the tasks that come before.
pub const PREDECESSORS: &str = "pred preds pre pr prec prede* precede* precedi* prereq* prev* prior after depend* deps dep \
    follows requires required+task* parent* upstream blocked+by needs antecede* anterior* anterieur* \
    requisito* prerre* prealable* vorganger* vorgaenger* voraussetzung* abhang* *dahulu* *dahului sebelum* prasyarat \
    oncul* onceki onceli* предшеств* предыдущ* после зависит* 선행 이전 紧前 前置 先行 前序 前驱 依赖 緊前";
/// Words for the tasks that come after.
pub const SUCCESSORS: &str = "succ* suc suces* next followed+by follower* following precedes dependents downstream blocks feeds \
    siguiente* posterior* seguinte* nachfolger* suivant* pengikut penerus sesudah* berikut* ardil* sonraki последоват* \
    последующ* следующ* 후행 후속 다음 紧后 后续 后置 后继 緊後";
/// Phrases that may be said of the row's own task or of the listed ones, and so do not give a direction.
pub const EITHER_WAY: &str = "must+precede must+follow precede+a relacion* relacao";
/// Words for links that do not give a direction.
pub const LINKS: &str = "before link* relation* dependent connection*";
/// Words that make a column tell something about the links, such as their number, without listing them.
pub const ABOUT_LINKS: &str = "count no+of number+of num nb anzahl* jumlah type* tipo rate";
/// Words for the start of an arrow.
pub const FROM: &str =
    "from source src i tail origin start+node start+event desde origen origem von dari 시점 起点";
/// Words for the end of an arrow.
pub const TO: &str = "to target dst dest* j head end+node end+event hasta nach vers ke 종점 终点";
/// Words for an event, in a network whose tasks are arrows.
pub const EVENTS: &str =
    "node event nodo evento suceso *knoten *ereignis noeud sommet simpul dugum 노드 节点 事件";
/// Words that make an event the one at which a task starts.
pub const FIRST_EVENT: &str = "initial inicial inicio anfang* awal baslangic 시작 开始 起始";
/// Words that make an event the one at which a task ends.
pub const LAST_EVENT: &str = "final fin fim terminal finish end* akhir bitis 종료 结束 终止";
/// Words for the wait between a task and the next.
pub const LAGS: &str = "lag lags desfase retardo latencia zeitabstand decalage jeda gecikme лаг задержка 지연 延隔 滞后";

// Words in the titles of other columns.

/// Words that mean a number of machines by themselves.
pub const MANY_MACHINES: &str = "machines servers of+stations of+workstations parallel* maquinas maschinen станки станков машины машин 대수 台数 机器数 设备数 설비수";
/// Words for one machine. They mean a number of machines only beside one of `COUNTS`.
pub const MACHINES: &str =
    "machine server m+c mc maquina maschine* mesin makine makina tezgah 설비 기계 机器 设备";
/// Phrases for the number that identifies a machine.
pub const WHICH_MACHINE: &str =
    "machine+number machine+num maschinen+nr numero+de+maquina numero+da+maquina numero+de+machine";
/// Words for how many there are of something.
pub const COUNTS: &str = "num number count qty quantity nb n no+of nr+of nos cantidad numero quantidade qtd anzahl* nombre+de \
    jumlah sayi* adet* adedi число количество кол 수량 개수 数量 个数";
/// Words for people, who may work side by side or as one crew.
pub const PEOPLE: &str = "operator* worker* people persons staff crew manpower headcount labor labour employees capacity \
    operario* operador* trabajador* personas pessoas mitarbeiter* werker personen operateur* ouvrier* pekerja orang \
    tenaga isci* kisi рабочи* человек 인원 작업자 人数 人员 工人";
/// Words for how much is made in a given time.
pub const RATES: &str = "output throughput uph pph pcs pieces per+hour per+hr rate capacity target produc* piezas pecas stuck* \
    leistung kapasit* cadence выработка 생산량 产能 产量";
/// Words for the room between two tasks.
pub const BUFFERS: &str =
    "buffer* queue+size queue+capacity pufferplatze tampon pulmon буфер* 버퍼 缓冲";
/// Words for the items that wait between two tasks at the start.
pub const STOCKS: &str = "stock pallets initial+wip anfangsbestand задел* 재고 库存";
/// Words that put a buffer or a stock behind its task.
pub const OUTLETS: &str = "after behind out output downstream next";
/// Words for the depth of a row in an outline.
pub const LEVELS: &str =
    "outline* level gliederungsebene ebene nivel niveau уровень 수준 级别 层级";
/// Words that leave no doubt that a column shows an outline.
pub const OUTLINES: &str = "outline* wbs gliederung* esquema hierarchique";
/// Words in the titles that planning programs export.
pub const PROJECT_PLANS: &str = "outline* wbs start finish resource+names task+name task+mode anfang ende vorgangsname \
    gliederung* ressourcennamen comienzo inicio fin termino debut mulai selesai baslangic bitis начало окончание \
    название+задачи 시작 완료 开始时间 完成时间 任务名称";
/// Words that make a column useless to us, whatever else its title says.
pub const COSTS_AND_DATES: &str = "cost* costo* custo* *kosten biaya date*";
/// Words for figures that a model does not need.
pub const UNRELATED: &str = "cost* price budget start* finish* end ends begin* date* deadline due es ef ls lf est+start eft lst \
    lft early earliest late latest slack float tf ff critical priority resource* percent* complete* progress status \
    weight* rank rpw takt idle wait* lead queue cumul* variance var rating allowance* efficiency utili* yield scrap \
    quantity qty demand skill zone side x y costo* coste custo* inicio fin fim termino fecha holgura folga recurso* \
    *kosten anfang* ende *puffer* taktzeit wartezeit ressource* cout debut marge biaya mulai selesai tanggal bobot \
    acumul* ocios* kumul* menganggur leerzeit temps+mort bos+sure baslama 유휴 누적 空闲 累计 \
    maliyet baslangic bitis стоимость начало окончание дата 비용 시작 종료 완료 여유 成本 费用 开始 结束 完成 资源 节拍 时差";

// Words in the titles of columns about people, shared machines, losses and products.

/// Words for the share of the time in which a machine can work.
pub const UPTIMES: &str = "uptime up+time availability verfugbarkeit disponibilidad* disponibilite готовност* 가동률 开动率 可用率";
/// Words for the share of good items.
pub const YIELDS: &str = "yield fpy ausbeute 수율 良率 合格率";
/// Words for the share of bad items.
pub const SCRAP: &str =
    "scrap reject* defect+rate ausschuss* merma refugo rebut брак* 불량률 废品率 不良率";
/// Words for the number of items between two set-ups.
pub const LOT_SIZES: &str = "lot+size lotsize lot+qty lot+quantity batch+size batchsize batch+qty batch+quantity losgro* \
    de+lote do+lote de+lot размер+партии 批量";
/// Those words for a set-up which say that it comes again and again.
pub const CHANGEOVERS: &str = "changeover* change+over c+o переналадк* 换模 换线";
/// Words for the time that needs a person.
pub const MANUAL: &str = "manual* manuel* hand handzeit ручн* 수작업 手动 手工 手作业";
/// Words for the time in which a machine runs alone.
pub const AUTOMATIC: &str = "auto automat* maschinenzeit автомат* машинн* 자동 自动";
/// Words for the time that a person walks.
pub const WALKS: &str = "walk* wegzeit gehen caminar caminhada marche переход* 보행 步行";
/// Words for one person. A plural asks how many there are.
pub const ONE_PERSON: &str = "operator worker person employee operario operador werker operateur оператор исполнитель 작업자 操作员";
/// Words for a station.
pub const STATIONS: &str = "station workstation estacion estacao stasiun istasyon станция 工位";
/// Words for a group of machines.
pub const WORK_CENTRES: &str =
    "work+center work+centre workcenter workcentre equipment arbeitsplatz станок оборудование";
/// Words for a product.
pub const PRODUCTS: &str = "product model variant produkt modell variante producto modelo produto produit изделие модель 제품 产品";
/// Other words for what a routing is of.
pub const PARTS: &str = "part item job sku article artikel teil pieza деталь 零件";
/// Words for how much of a product is made.
pub const QUANTITIES: &str = "qty quantity demand volume mix share menge stuckzahl bedarf cantidad demanda quantidade quantite \
    количество спрос 수량 数量";

// Words in the label of a row.

/// Words for a total.
pub const TOTALS: &str = "total totals subtotal* sub+total totale totaux gesamt* zwischensumme insgesamt jumlah toplam* итого \
    всего σ 총+작업시간 총+소요시간 총시간 总时间 总工时 总工期 共计 합계 총계 소계 合计 总计 小计 合計 總計";
/// Words for a sum or a mean. A task may have such a name too, so the row's time must confirm it.
pub const SUMS: &str = "sum summe suma soma somme сумма average mean max maximum min minimum promedio media moyenne \
    mittelwert durchschnitt rata+rata ortalama 평균 平均";
/// Words for the takt.
pub const TAKTS: &str = "takt* tact такт* 택트 节拍";
/// Words for a figure about the whole line.
pub const FIGURES: &str = "takt* tact demand* efficiency available bottleneck throughput makespan target cycle lead work+content \
    nachfrage eficiencia efisiensi ciclo siklus cevrim zykluszeit такт* 택트 사이클타임 节拍";
/// Words that hint at such a figure, but only in the last rows of a table.
pub const MORE_FIGURES: &str =
    "number+of no+of critical+path ruta+critica index per+day stations workstations balance+delay";
/// Words that often stand beside those for a total or a figure.
pub const FILLER: &str = "grand sub line section overall project daily required theoretical content number stations keseluruhan \
    genel ara general geral";
/// Parts of the words above. A label that has none of them is a task's name, which saves searching the lists.
pub const LABEL_STEMS: &str = "tot sum som gesam jumlah toplam ито все сум aver mean max min tak tac так dem effi efic avail \
    bottle through makes target cycl cicl lead content nachfr sikl evrim zykl σ prom dia moy mitt durch rata ortal";
/// Words for a task that only marks a moment.
pub const MILESTONES: &str = "start begin end finish milestone dummy inicio fin fim anfang ende debut mulai selesai 시작 종료 开始 结束";

// What cells say.

/// Whole cells that mean that there is no link. These keep their accents.
pub const NO_LINK: &str = "0 0.0 -1 x / \\ _ * . ∅ none no n.a. n.a start begin end finish root inicio início fin fim ninguna \
    ninguno nenhum nenhuma keine keiner kein aucun aucune néant yok tidak tidakada mulai 없음 无 無";
/// Words for yes.
pub const YES: &str = "yes y true 1 ja si sim oui ya evet да 예 是";
/// Words for no.
pub const NO: &str = "no n false 0 nein nao non tidak hayir нет 아니요 아니오 否";
/// The kinds into which a yamazumi chart divides the work of a station.
pub const KINDS_OF_WORK: &str =
    "va nva nnva bnva waste muda value+add* walk* wait* verschwendung desperdicio потер*";
